#include "apps/demos/listing.h"

#include <stdio.h>

enum { FIRST_ROW_LINE = 5, COLUMN_WIDTH = 22 };

struct listing listing_of(const struct part *part, enum version version)
{
    struct listing listing = {part, version};
    for (; listing.cores < MOST_CORES && part->cores[listing.cores]->code; listing.cores++) {
        const struct line *lines = part->cores[listing.cores];
        unsigned rows = 0;
        for (const struct line *line = lines; line < lines + MOST_LINES && line->code; line++)
            if (!line->only || line->only >> version & 1)
                listing.at[rows++][listing.cores] = line;
        listing.rows = rows > listing.rows ? rows : listing.rows;
    }
    return listing;
}

bool line_is_new(const struct line *line)
{
    return line->only && !(line->only >> ORIGINAL & 1);
}

char *listing_source(const struct listing *listing)
{
    const struct part *part = listing->part;
    char *text = NULL;
    size_t length;
    FILE *file = open_memstream(&text, &length);
    if (!file)
        return NULL;
    (void)fprintf(file, "X86 %s\n%s%s\n{ }\n", version_name(listing->version),
                  part->scope ? "Scope=" : "", part->scope ? part->scope : "");
    for (unsigned core = 0; core < listing->cores; core++)
        (void)fprintf(file, " P%-*u %s", COLUMN_WIDTH - 1, core,
                      core + 1 < listing->cores ? "|" : ";\n");
    for (unsigned row = 0; row < listing->rows; row++)
        for (unsigned core = 0; core < listing->cores; core++)
            (void)fprintf(file, " %-*s %s", COLUMN_WIDTH,
                          listing->at[row][core] ? listing->at[row][core]->code : "",
                          core + 1 < listing->cores ? "|" : ";\n");
    (void)fprintf(file, "exists (%s)\n", part->condition);
    (void)fclose(file);
    return text;
}

unsigned listing_row(unsigned line)
{
    return line - FIRST_ROW_LINE;
}
