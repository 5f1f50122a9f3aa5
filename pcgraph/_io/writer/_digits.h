/* The standard library's number formatting, which is exact, short and free of the locale. */
#include <charconv>
#include <cstdint>

enum { PCG_NUMBER_ROOM = 32 };

template <typename Number> static inline char *pcg_put_number(char *out, Number value) {
    return std::to_chars(out, out + PCG_NUMBER_ROOM, value).ptr;
}
