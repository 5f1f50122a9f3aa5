# distutils: language = c++
"""The slow paths of _decimals.pxd."""

from libc.string cimport memchr, memcmp, memcpy


cdef extern from "pcgraph/_io/reader/tokenizer/_decimals.h" nogil:
    bint pcg_parse_double(const char* start, const char* stop, double* value)

cdef enum:
    LONGEST_WITH_MARKS = 64
    SPREADSHEET_FIGURES = 6

cdef struct Groups:
    char mark  # Its first byte, or 0 if there are no groups.
    int count
    const char* stop

cdef uint64_t EXACT_IN_A_FLOAT = 1ULL << 53
cdef uint64_t SPREADSHEET_ROUNDS_FROM = 100_000_000_000ULL


cdef Spelling parse_spelled(const char* text, int64_t size, bint lenient,
                            Integer* out) noexcept nogil:
    cdef const char* stop = text + size
    cdef bint negative = size > 0 and text[0] == b"-"
    text += negative or (lenient and size > 0 and text[0] == b"+")
    while lenient and stop - text > 1 and text[0] == b"0" and is_digit(text[1]):
        text += 1
    if lenient and parse_plain(text, stop - text, out) and not out.negative:
        out.negative = negative and out.magnitude != 0
        return NOT_WHOLE if negative and out.magnitude > 1ULL << 63 else WHOLE

    cdef const char* point = skip_digits(text, stop)
    cdef const char* digits_stop = point
    if point == text or point == stop or (text[0] == b"0" and point > text + 1):
        return NOT_WHOLE
    if point[0] == b".":
        digits_stop = skip_digits(point + 1, stop)
    cdef int64_t exponent = 0
    if digits_stop < stop and not parse_exponent(digits_stop, stop, &exponent):
        return NOT_WHOLE

    # Digits left of the shifted point make the value; those right of it must be zeros.
    cdef int64_t whole_digits = point - text + exponent, figures = 0
    cdef uint64_t value = 0
    while text < digits_stop or figures < whole_digits:
        if text != point or text == digits_stop:
            if figures < whole_digits:
                value = min(10 * value + (text[0] - 48 if text < digits_stop else 0),
                            EXACT_IN_A_FLOAT)
            elif text[0] != b"0":
                return NOT_WHOLE
            figures += 1
        if text < digits_stop:
            text += 1
    out.magnitude, out.negative = value, negative and value != 0
    cdef int64_t written = whole_digits - exponent + max(0, <int64_t>(digits_stop - point) - 1)
    if value >= SPREADSHEET_ROUNDS_FROM and written <= SPREADSHEET_FIGURES:
        return LOSSY
    return LOSSY if value == EXACT_IN_A_FLOAT else WHOLE


cdef bint parse_exponent(const char* text, const char* stop, int64_t* out) noexcept nogil:
    if text[0] not in b"eE" or stop - text < 2:
        return False
    cdef bint negative = text[1] == b"-"
    text += 2 if text[1] in b"+-" else 1
    if not 1 <= stop - text <= 3:
        return False
    cdef uint32_t magnitude = digits_in_word(load_word(text), stop - text)
    out[0] = <int64_t>magnitude * (-1 if negative else 1)
    return magnitude != NOT_SMALL


cdef int parse_any_weight(const char* text, int64_t size, Commas commas,
                          double* out) noexcept nogil:
    if size == 0:
        return 0
    cdef bint has_point = memchr(text, ord("."), size) != NULL
    cdef bint has_plus = size > 1 and text[0] == b"+" and text[1] != b"-"
    if has_point and commas == DECIMAL_COMMAS_AND_POINTS:
        return parse_with_marks(text, size, commas, out)
    cdef int marks = IS_NUMBER | (HAS_POINT if has_point else 0)
    if pcg_parse_double(text + <int>has_plus, text + size, out):
        return marks
    return parse_with_marks(text, size, commas, out) or (
        marks if parse_in_python(text, size, out) else 0)


cdef int parse_with_marks(const char* text, int64_t size, Commas commas,
                          double* out) noexcept nogil:
    """Parse a number with a decimal comma, or with its thousands set off, as in 1.200,5."""
    if size > LONGEST_WITH_MARKS or commas == NO_COMMAS:
        return 0
    cdef char plain[LONGEST_WITH_MARKS]
    cdef const char* stop = text + size
    cdef Groups groups = groups_of(text, stop)
    cdef int marks = IS_NUMBER
    if groups.mark == b"," and commas != GROUPING_COMMAS:
        if groups.count > 1 or groups.stop < stop:  # Then the comma can be no decimal mark.
            marks |= HAS_POINT
        else:
            marks |= MAY_BE_GROUPED if commas == DECIMAL_COMMAS else HAS_COMMA
            groups = Groups(0, 0, text)
    elif groups.mark == b".":
        marks |= HAS_COMMA
    cdef int64_t length = 0
    while text < groups.stop:
        plain[length] = text[0]
        length += is_digit(text[0]) or text[0] == b"-"
        text += 1
    text += length == 0 and size > 1 and text[0] == b"+" and text[1] != b"-"
    memcpy(plain + length, text, stop - text)
    cdef char* comma = <char*>memchr(plain + length, ord(","), stop - text)
    if memchr(text, ord("."), stop - text) != NULL:
        marks |= HAS_POINT
    if comma != NULL:
        comma[0] = b"."
        marks |= 0 if marks & MAY_BE_GROUPED else HAS_COMMA
    if marks & HAS_POINT and (marks & HAS_COMMA or commas == DECIMAL_COMMAS_AND_POINTS):
        return 0
    if marks & HAS_COMMA and commas == GROUPING_COMMAS:
        return 0
    return marks if pcg_parse_double(plain, plain + length + (stop - text), out) else 0


cdef Groups groups_of(const char* text, const char* stop) noexcept nogil:
    """Find the groups of three digits that one kind of mark sets off, as in -1,234,567.8."""
    cdef const char* digits = text + <int>(text[0] in b"+-")
    cdef const char* first_mark = skip_digits(digits, stop)
    cdef const char* mark = first_mark
    cdef int width = group_mark_width(mark, stop), count = 0
    if width and 1 <= mark - digits <= 3 and digits[0] != b"0":
        while stop - mark > width and memcmp(mark, first_mark, width) == 0 and (
                skip_digits(mark + width, stop) - mark == width + 3):
            mark += width + 3
            count += 1
    if count and (mark == stop or (mark[0] in b".," and mark[0] != first_mark[0])):
        return Groups(first_mark[0], count, mark)
    return Groups(0, 0, text)


cdef int group_mark_width(const char* text, const char* stop) noexcept nogil:
    """Spreadsheets also write a no-break space, a narrow one, or a curly apostrophe."""
    if stop - text < 4:
        return 0
    if memcmp(text, b"\xe2\x80\xaf", 3) == 0 or memcmp(text, b"\xe2\x80\x99", 3) == 0:
        return 3
    return 2 if memcmp(text, b"\xc2\xa0", 2) == 0 else text[0] in b",. '"


cdef bint parse_in_python(const char* text, int64_t size, double* out) noexcept with gil:
    """Settle the rare forms: underscores, overflow, underflow, and blanks inside quotes."""
    try:
        out[0] = float(text[:size].decode())
    except (ValueError, MemoryError):
        return False
    return True


cdef inline bint is_digit(char byte) noexcept nogil:
    return c"0" <= byte <= c"9"


cdef inline const char* skip_digits(const char* text, const char* stop) noexcept nogil:
    while text < stop and is_digit(text[0]):
        text += 1
    return text
