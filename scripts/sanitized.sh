# For scripts/sanitize and scripts/fuzz. Sourcing it moves into a fresh copy of the checkout.

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PYTHON=$("${PYTHON:-$checkout/.venv/bin/python}" -c "import sys; print(sys.executable)")
copy=${PCGRAPH_SANITIZED:-${XDG_CACHE_HOME:-$HOME/.cache}/pcgraph/sanitized}

# Python does not free everything at exit, and a refused allocation is a MemoryError.
# Reports go to files in the copy, since pytest would capture them and then die.
reports=abort_on_error=1:log_path=$copy/report
export ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:malloc_context_size=4:$reports
export UBSAN_OPTIONS=print_stacktrace=1:$reports

# build PREFIXES [FLAGS]: compile the modules there that are out of date.
build() {
    local checks="-fsanitize=address,undefined -fno-sanitize=vptr,function"
    # Cython's wrappers add zero to the null pointer of a call that has no arguments.
    printf '[pointer-overflow]\nfun:__pyx_pw_*\n' >.unchecked
    checks+=" -fsanitize-ignorelist=$PWD/.unchecked"
    local flags="-fno-sanitize-recover=all -fno-omit-frame-pointer -DNDEBUG ${2:-}"
    # The override comes after setup.py's -O3 -g0, which CFLAGS does not.
    CCC_OVERRIDE_OPTIONS="# +-O1 +-gline-tables-only" \
        CC="clang $checks" CXX="clang++ $checks" CFLAGS=$flags CXXFLAGS=$flags \
        PCGRAPH_BOUNDS_CHECKS=1 PCGRAPH_BUILD_ONLY=$1 \
        "$PYTHON" setup.py --quiet build_ext --inplace 2>&1 | sed '/^performance hint/d'
}

if ! command -v clang >/dev/null; then
    echo "this needs clang" >&2
    exit 1
fi

# The parsers also count their branches, which guides the fuzzer.
build_parsers() {
    build "pcgraph/_io/reader pcgraph/_io/formats pcgraph/life/_kernels" -fsanitize=fuzzer-no-link
}

address_sanitizer() {
    local library
    library=$(clang -print-file-name=libclang_rt.asan.so)
    [[ -e $library ]] || library=$(clang "-print-file-name=libclang_rt.asan-$(uname -m).so")
    # The sanitizer looks for C++'s exception machinery when it starts.
    echo "$library $(clang -print-file-name=libstdc++.so)"
}

mkdir -p "$copy"
cd "$copy"
[[ ! -e .copied ]] || xargs -0 rm -f <.copied
git -C "$checkout" ls-files -z >.copied
tar -C "$checkout" --null -T "$PWD/.copied" --ignore-failed-read -cf - | tar -xf -
rm -f report.*
trap 'cat report.* 2>/dev/null || true' EXIT
