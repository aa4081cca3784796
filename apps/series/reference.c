#include <stdlib.h>

#include "apps/series/profile.h"

static void offer(double *scores, struct neighbour *profile, uint32_t window, uint32_t other,
                  double score)
{
    if (score < scores[window] || (score <= scores[window] && other < profile[window].window)) {
        scores[window] = score;
        profile[window].window = other;
    }
}

bool profile_reference(const struct windows *windows, struct neighbour *profile)
{
    double *scores = calloc(windows->count, sizeof *scores);
    if (!scores)
        return false;
    for (uint32_t i = 0; i < windows->count; i++) {
        scores[i] = INFINITY;
        profile[i] = (struct neighbour){NO_NEIGHBOUR, 0};
    }
    for (uint32_t offset = windows->exclusion + 1; offset < windows->count; offset++) {
        struct diagonal diagonal = {.drift = INFINITY};
        for (uint32_t i = 0, j = offset; j < windows->count; i++, j++) {
            if (diagonal_step(&diagonal, &windows->at[i], &windows->at[j]))
                diagonal = (struct diagonal){windows_covariance(windows, i, j), 0};
            const double score = diagonal_score(&diagonal, &windows->at[i], &windows->at[j]);
            offer(scores, profile, i, j, score);
            offer(scores, profile, j, i, score);
        }
    }
    for (uint32_t i = 0; i < windows->count; i++)
        if (profile[i].window != NO_NEIGHBOUR)
            profile[i].distance = windows_distance(windows, i, profile[i].window);
    free(scores);
    return true;
}

bool profile_is_nearest(const struct windows *windows, const struct neighbour *profile,
                        uint32_t window)
{
    const double claimed =
        profile[window].distance * profile[window].distance - 1e-8 * windows->length;
    for (uint32_t other = 0; other < windows->count; other++) {
        const bool apart = (other > window ? other - window : window - other) > windows->exclusion;
        if (apart && pow(windows_distance(windows, window, other), 2) < claimed)
            return false;
    }
    return true;
}
