/* The standard library's float parsing, which is exactly rounded and free of the locale. */
#include <charconv>

/* False if the text is not all a number, or is out of range. */
#if defined(__cpp_lib_to_chars) && !defined(PCG_NO_FROM_CHARS)
static inline bool pcg_parse_double(const char *start, const char *stop, double *value) {
    std::from_chars_result result = std::from_chars(start, stop, *value);
    return result.ec == std::errc() && result.ptr == stop && stop[-1] != ')'; /* Not "nan(...)". */
}
#else
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <cstring>
#ifdef __APPLE__
#include <xlocale.h>
#endif

/* libc++, as on macOS, has no from_chars for floats. This is also false for a very long number. */
static inline bool pcg_parse_double(const char *start, const char *stop, double *value) {
    static const locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    char text[128], *end;
    size_t size = stop - start;
    if (size == 0 || size >= sizeof(text) || !c_locale) return false;
    memcpy(text, start, size);
    text[size] = 0;
    /* strtod would also take a plus, a leading blank, hexadecimal and "nan(...)". */
    if (text[0] == '+' || strpbrk(text, " \t\n\v\f\rxX(")) return false;
    errno = 0;
    double parsed = strtod_l(text, &end, c_locale);
    if (end != text + size || (errno == ERANGE && (parsed == 0 || std::isinf(parsed)))) return false;
    *value = parsed;
    return true;
}
#endif
