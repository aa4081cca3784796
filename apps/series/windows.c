#include "apps/series/windows.h"

#include <stdlib.h>

/* Beside a largest value near 1, products of deviations below this would underflow. */
#define LEAST_NORM 1e-140

/* The mean less the first value, which keeps the digits that an offset would take. */
static double relative_mean(const double *values, uint32_t length)
{
    double sum = 0;
    for (uint32_t k = 1; k < length; k++)
        sum += values[k] - values[0];
    return sum / length;
}

double windows_covariance(const struct windows *windows, uint32_t i, uint32_t j)
{
    const double *a = windows->values + i, *b = windows->values + j;
    const double mean_a = relative_mean(a, windows->length),
                 mean_b = relative_mean(b, windows->length);
    double sum = 0;
    for (uint32_t k = 0; k < windows->length; k++)
        sum += (a[k] - a[0] - mean_a) * (b[k] - b[0] - mean_b);
    return sum;
}

double windows_distance(const struct windows *windows, uint32_t i, uint32_t j)
{
    const double *a = windows->values + i, *b = windows->values + j;
    const double mean_a = relative_mean(a, windows->length),
                 mean_b = relative_mean(b, windows->length);
    double sum = 0;
    for (uint32_t k = 0; k < windows->length; k++) {
        const double gap = (a[k] - a[0] - mean_a) * windows->at[i].scale -
                           (b[k] - b[0] - mean_b) * windows->at[j].scale;
        sum += gap * gap;
    }
    return sqrt(sum * windows->length);
}

static void scale_and_fill(const struct time_series *series, double *values)
{
    double largest = 0, previous = 0;
    int exponent;
    for (uint32_t i = series->count; i--;) {
        largest = fmax(largest, fabs(series->values[i]));
        previous = isnan(series->values[i]) ? previous : series->values[i];
    }
    (void)frexp(largest, &exponent);
    for (uint32_t i = 0; i < series->count; i++) {
        previous = isnan(series->values[i]) ? previous : series->values[i];
        values[i] = ldexp(previous, -exponent);
    }
}

static double scale_of(const double *raw, uint32_t length, double norm)
{
    bool constant = true;
    for (uint32_t k = 0; k < length; k++) {
        if (isnan(raw[k]))
            return NAN;
        constant &= !islessgreater(raw[k], raw[0]);
    }
    return constant ? 0 : norm < LEAST_NORM ? NAN : 1 / norm;
}

bool windows_make(struct windows *windows, const struct time_series *series, uint32_t length)
{
    const uint32_t count = series->count - length + 1;
    *windows = (struct windows){length, count, window_exclusion(length),
                                calloc(series->count, sizeof(double)),
                                calloc(count, sizeof(struct window))};
    if (!windows->values || !windows->at)
        return false;
    scale_and_fill(series, windows->values);
    double last_mean = 0, last_norm = 0;
    for (uint32_t i = 0; i < count; i++) {
        const double *values = windows->values + i;
        const double mean = relative_mean(values, length);
        const double norm = sqrt(windows_covariance(windows, i, i));
        struct window *window = &windows->at[i];
        window->scale = scale_of(series->values + i, length, norm);
        if (i) {
            window->half_step = (values[length - 1] - values[-1]) / 2;
            window->centred_sum = values[length - 1] - values[0] - mean - last_mean;
        }
        window->reach = norm + last_norm + fabs(window->half_step);
        last_mean = mean;
        last_norm = norm;
    }
    return true;
}

void windows_free(struct windows *windows)
{
    free(windows->values);
    free(windows->at);
}
