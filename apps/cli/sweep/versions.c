#include "apps/cli/sweep/versions.h"

#include <stdlib.h>

static bool has_other_version(const struct journal *journal)
{
    const size_t own = json_object_get(journal->versions, pim_version()) ? 1 : 0;
    return json_object_size(journal->versions) > own;
}

/* Such as "0.1.0 (3 points) and 0.2.0 (1 point)". The caller frees it. */
static char *list_versions(json_t *versions)
{
    char *list = NULL;
    for (void *item = json_object_iter(versions), *next; item; item = next) {
        next = json_object_iter_next(versions, item);
        const json_int_t points = json_integer_value(json_object_iter_value(item));
        const char *joint = next ? ", " : " and ";
        char *longer =
            formatted("%s%s%s (%" JSON_INTEGER_FORMAT " point%s)", list ? list : "",
                      list ? joint : "", json_object_iter_key(item), points, points > 1 ? "s" : "");
        free(list);
        list = longer;
    }
    return list;
}

void versions_warn_of_resuming(const struct journal *journal)
{
    if (journal->done == journal->plan->points || !has_other_version(journal))
        return;
    char *list = list_versions(journal->versions);
    complain(EXIT_DONE, "warning: version %s resumes the work of pimrt %s", pim_version(), list);
    free(list);
}

void versions_warn_of_rows(const struct journal *journal)
{
    if (!has_other_version(journal))
        return;
    const size_t count = json_object_size(journal->versions);
    char *list = list_versions(journal->versions);
    if (count == 1)
        complain(EXIT_DONE, "warning: the rows come from pimrt %s, and this is version %s", list,
                 pim_version());
    else
        complain(EXIT_DONE,
                 "warning: the rows come from %s versions of pimrt, %s, whose figures and keys may "
                 "differ%s",
                 count == 2 ? "two" : "several", list,
                 journal->path ? "; remove the output and its journal to measure all anew" : "");
    free(list);
}
