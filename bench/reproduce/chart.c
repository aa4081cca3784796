#include "bench/reproduce/chart.h"

#include <math.h>
#include <string.h>

/* The values that the plot has on one axis, each as its bit. */
struct ticks {
    size_t axis, count;
    uint32_t bits[MOST_COLUMNS];
};

static struct ticks find_ticks(const struct experiment *experiment, const struct selection *cells,
                               const char *name, char (*labels)[LABEL_BYTES], size_t room)
{
    struct ticks ticks = {.axis = experiment_axis(experiment, name)};
    for (size_t value = 0; ticks.axis < MOST_AXES && value < MOST_VALUES; value++) {
        if (!(cells->values[ticks.axis] >> value & 1))
            continue;
        if (ticks.count == room)
            return (struct ticks){0};
        axis_label(experiment->axes[ticks.axis], value, labels[ticks.count]);
        ticks.bits[ticks.count++] = UINT32_C(1) << value;
    }
    return ticks;
}

static bool mark(struct chart *chart, const struct figure *figure)
{
    for (size_t column = 0; column < chart->columns; column++) {
        for (size_t series = 0; series < chart->series; series++) {
            if (!strcmp(chart->column_labels[column], figure->mark.x) &&
                !strcmp(chart->series_labels[series], figure->mark.series)) {
                chart->points[column][series].published = figure->published;
                return true;
            }
        }
    }
    return false;
}

void chart_fill(struct chart *chart, struct runs *runs, const struct topic *topic, size_t index)
{
    const struct plot *plot = &topic->plots[index];
    const struct experiment *experiment = plot->quantity.measure->experiment;
    struct selection cells = quantity_cells(runs, &plot->quantity);
    struct ticks x = find_ticks(experiment, &cells, plot->x, chart->column_labels, MOST_VALUES);
    const struct ticks series =
        find_ticks(experiment, &cells, plot->series, chart->series_labels, MOST_SERIES);
    if (!x.count || !series.count) {
        runs_fail(runs, "cannot plot %s by %s and %s", topic->name, plot->x, plot->series);
        return;
    }
    if (plot->with_mean) {
        (void)snprintf(chart->column_labels[x.count], LABEL_BYTES, "mean");
        x.bits[x.count++] = cells.values[x.axis];
    }
    chart->plot = plot;
    chart->x_title = experiment->axes[x.axis]->title;
    chart->columns = x.count;
    chart->series = series.count;
    for (size_t line = 0; line < series.count; line++)
        chart->series_values[line] = (size_t)ffs((int)series.bits[line]) - 1;

    const struct quantity formula = {plot->formula};
    for (size_t column = 0; column < x.count; column++) {
        for (size_t line = 0; line < series.count; line++) {
            cells.values[x.axis] = x.bits[column];
            cells.values[series.axis] = series.bits[line];
            chart->points[column][line] = (struct chart_point){
                quantity_value(runs, &plot->quantity, &cells),
                plot->formula ? quantity_value(runs, &formula, &cells) : NAN, NAN};
        }
    }
    for (const struct figure *figure = topic->figures; figure < topic->figures + MOST_FIGURES;
         figure++)
        if (figure->mark.x && figure->mark.plot == index && !mark(chart, figure))
            runs_fail(runs, "the plot of %s has no place for \"%s\"", topic->name, figure->name);
}
