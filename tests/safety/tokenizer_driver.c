/* Tokenize random texts between two unreadable pages, and compare each kernel of this platform with
 * a reading of one byte at a time. Exits with 0 if all agree. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "pcgraph/_io/reader/tokenizer/_kernels.h"

enum { PADDING = 64, ROUNDS = 4000 };

#define EXPECT(condition) \
    ((condition) ? 0 : (printf("round %d: %s is false\n", current_round, #condition), exit(1), 0))

static int current_round;
static pcg_tokens found, expected;

static int random_below(int bound) {
    static uint64_t state = 1;
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (int)((state >> 33) % bound);
}

/* Return the size of whole lines of tokens: mostly numbers, some with one byte of any value. */
static int write_text(char *text, int room, pcg_separators by) {
    int size = 0, longest = 1 + random_below(11), is_tidy = random_below(3);
    while (size < room) {
        int start = size;
        for (int left = is_tidy + random_below(longest); left && size < room; left--)
            text[size++] = (char)('0' + random_below(10));
        if (size > start && !random_below(6)) {
            char odd = (char)random_below(256);
            text[start + random_below(size - start)] = odd == '\r' ? '/' : odd;
        }
        int ends_line = !random_below(3);
        if (!is_tidy && size < room && (ends_line || current_round % 7 == 0) && random_below(2))
            text[size++] = '\r';
        if (size < room) text[size++] = ends_line ? '\n' : random_below(2) ? by.first : by.second;
    }
    text[size - 1] = '\n';
    return size;
}

/* Lines of two numbers. In some texts a few bytes are damaged, or a few numbers too long or empty. */
static int write_pairs(char *text, int room, pcg_separators by) {
    int size = 0, longest = 1 + random_below(8), odds = random_below(2) ? 1 << 30 : 10 + room / 4;
    char separator = random_below(2) ? by.first : by.second;
    do {
        for (int end = 0; end < 2; end++) {
            int digits = random_below(odds) ? 1 + random_below(longest) : random_below(18);
            for (int i = 0; i < digits; i++)
                text[size++] = (char)(i || digits == 1 ? '0' + random_below(10) : '1' + random_below(9));
            text[size++] = end ? '\n' : separator;
        }
    } while (size + 36 <= room);
    for (int i = 0; i + 1 < size; i++)
        if (!random_below(odds)) text[i] = "0 \t,\n/:\xb1N"[random_below(9)];
    return size;
}

static void add_token(const char *text, int start, int end) {
    int size = end - start, is_small = size >= 1 && size <= 8 && (text[start] != '0' || size == 1);
    uint32_t value = 0;
    for (int i = start; i < end; i++) {
        is_small &= text[i] >= '0' && text[i] <= '9';
        value = 10 * value + (uint32_t)(text[i] - '0');
    }
    expected.starts[expected.count] = (uint16_t)start;
    expected.ends[expected.count] = (uint16_t)end;
    expected.values[expected.count++] = is_small ? value : PCG_NOT_SMALL;
}

static void tokenize_bytewise(const char *text, int size, pcg_separators by) {
    expected.count = expected.lines = expected.has_lone_return = 0;
    for (int i = 0, start = 0; i < size; i++) {
        char byte = text[i];
        if (byte != by.first && byte != by.second && byte != '\n' && byte != '\r') continue;
        if (i > start || !(by.merges || (i && text[i - 1] == '\r'))) add_token(text, start, i);
        if (byte == '\n') expected.line_stops[expected.lines++] = (uint16_t)expected.count;
        expected.has_lone_return |= byte == '\r' && text[i + 1] != '\n';
        start = i + 1;
    }
}

static void compare(const pcg_tokenizer *kernel, const char *text, int size, pcg_separators by) {
    memset(&found, 0x1F, sizeof found); /* A stale start would point far outside a short text. */
    kernel->find(text, size, by, &found);
    EXPECT(found.has_lone_return == expected.has_lone_return && found.lines == expected.lines);
    if (found.has_lone_return && !by.merges) return;
    kernel->convert(text, &found);
    kernel->find_line_stops(&found);
    EXPECT(found.count == expected.count);
    EXPECT(!memcmp(found.starts, expected.starts, found.count * sizeof(uint16_t)));
    EXPECT(!memcmp(found.ends, expected.ends, found.count * sizeof(uint16_t)));
    EXPECT(!memcmp(found.values, expected.values, found.count * sizeof(uint32_t)));
    EXPECT(!memcmp(found.line_stops, expected.line_stops, found.lines * sizeof(uint16_t)));

    static int32_t column[PCG_TOKEN_ROOM];
    int stride = 1 + current_round % 4, rows = found.count / stride;
    uint32_t largest = kernel->copy_column(found.values, stride, rows, 1, 5, column), most = 0;
    for (int row = 0; row < rows; row++) {
        uint32_t value = expected.values[row * stride];
        EXPECT((uint32_t)column[row] == value + 5);
        if (value - 1 > most) most = value - 1;
    }
    EXPECT(largest == most);
}

/* It may decline any text but one of small pairs with one separator, and must never differ. */
static void compare_pairs(const pcg_tokenizer *kernel, const char *text, int size, pcg_separators by) {
    int are_pairs = expected.count == 2 * expected.lines, are_small = are_pairs;
    for (int line = 0; line < expected.lines; line++) are_pairs &= expected.line_stops[line] == 2 * line + 2;
    for (int i = 0; i < expected.count; i++)
        are_small &= expected.values[i] != PCG_NOT_SMALL && expected.starts[i] == (i ? expected.ends[i - 1] + 1 : 0) &&
                     text[expected.ends[i]] == (i % 2 ? '\n' : text[expected.ends[0]]);
    for (int allows_words = 0; allows_words < 2 && kernel->read_pairs; allows_words++) {
        memset(&found, 0x1F, sizeof found);
        int was_read = kernel->read_pairs(text, size, by, allows_words, &found);
        EXPECT(was_read == (are_pairs && are_small) || (was_read && allows_words));
        for (int i = 0; was_read && i < found.count; i++) {
            int start = found.starts[i], length = found.ends[i] - start;
            /* The caller takes no word that has a separator or a CR in it. */
            if (found.values[i] == PCG_NOT_SMALL && (memchr(text + start, by.first, length) ||
                memchr(text + start, by.second, length) || memchr(text + start, '\r', length))) was_read = 0;
        }
        if (!was_read) continue;
        EXPECT(are_pairs && found.count == expected.count && found.lines == expected.lines);
        for (int i = 0; i < found.count; i++) {
            EXPECT(found.values[i] == expected.values[i]);
            EXPECT(found.values[i] != PCG_NOT_SMALL ||
                   (found.starts[i] == expected.starts[i] && found.ends[i] == expected.ends[i]));
        }
    }
}

/* These load whole vectors too. What they find is compared with Python's csv module elsewhere. */
static void scan_quotes(const pcg_tokenizer *kernel, const char *text, int size, pcg_separators by) {
    int64_t odd = kernel->find_odd_quote(text, size, by, current_round % 2);
    int whole = kernel->find_quoted(text, size, by, current_round % 2, &found);
    EXPECT(odd <= size && whole <= size);
    EXPECT(memchr(text, '"', size) || (odd == size && whole == size));
}

int main(void) {
    const pcg_tokenizer *kernels[] = {&pcg_portable_tokenizer, &pcg_vector_tokenizer, &pcg_wide_tokenizer};
    const pcg_separators dialects[] = {{' ', '\t', 1}, {' ', ',', 1}, {',', ',', 0}};
    const char *names[] = {"portable", PCG_NEON ? "neon" : "avx2", "avx512"};
    int num_kernels = 1 + (PCG_NEON || pcg_has_avx2()) + pcg_has_vbmi2();
    long page = sysconf(_SC_PAGESIZE), room = (PCG_PIECE + PADDING + page - 1) / page * page;
    long guard = 1 << 16;
    char *region = mmap(NULL, room + 2 * guard, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    EXPECT(region != MAP_FAILED && mprotect(region + guard, room, PROT_READ | PROT_WRITE) == 0);
    static char text[PCG_PIECE];
    for (current_round = 0; current_round < ROUNDS; current_round++) {
        pcg_separators by = dialects[current_round % 3];
        int is_full = current_round % 20 == 0;
        int most = is_full ? PCG_PIECE : 1 + random_below(300);
        int size = random_below(2) ? write_text(text, most, by) : write_pairs(text, most, by);
        if (current_round % 100 < 3) memset(text, "\r\n,"[current_round / 100 % 3], size - 1);
        tokenize_bytewise(text, size, by);
        char *copies[] = {region + guard, region + guard + room - PADDING - size};
        for (int side = 0; side < 2; side++) {
            memset(region + guard, "7\n\r ,"[random_below(5)], room);
            memcpy(copies[side], text, size);
            for (int k = 0; k < num_kernels; k++) {
                compare(kernels[k], copies[side], size, by);
                compare_pairs(kernels[k], copies[side], size, by);
                scan_quotes(kernels[k], copies[side], size, by);
            }
        }
    }
    for (int k = 0; k < num_kernels; k++) puts(names[k]);
    return 0;
}
