/* For each line of the input, print the float that it is, exactly, or a dash. */
#include <cstdio>
#include <cstring>

#include "pcgraph/_io/reader/tokenizer/_decimals.h"

int main() {
    char line[256];
    while (fgets(line, sizeof(line), stdin)) {
        double value;
        char *stop = strchr(line, '\n');
        *stop = '7'; /* What follows a field is no part of it. */
        if (pcg_parse_double(line, stop, &value)) printf("%a\n", value);
        else puts("-");
    }
}
