/* "Architecture Support and Comparison of Three Memory Consistency Models in NoC based Systems" */
#include "bench/reproduce/papers/papers.h"

/* The tables are laid out by hand, to be held against the paper. */
/* clang-format off */
static const struct axis model = {"model", "Model", {"sc", "tso", "pso", "rc"}};
static const struct axis nodes = {"nodes", "Nodes", {"1", "2", "4", "8", "16", "32", "64"}};

static const struct axis workload = {"workload", "Workload", {"wl1", "wl2", "wl3"}};
static const struct experiment synthetic = {
    "bench noc --workload {workload} --nodes {nodes} --set order.model={model}",
    {&workload, &nodes, &model}};

static const struct axis app = {"app", "Application", {"matmul", "search"}};
static const struct experiment apps = {
    "bench noc --workload {app} --nodes {nodes} --set order.model={model}", {&app, &nodes, &model}};

static const struct axis pattern =
    {"pattern", "Traffic", {"complement", "local", "random", "tornado", "transpose"}};
static const struct experiment bit_counts = {
    "bench noc --workload bitcount --pattern {pattern} --nodes 64 --set order.model={model}",
    {&pattern, &model}};

static const char elapsed[] = "result.time_ns", saved_title[] = "Time saved over sc, %";

static const struct measure
    synthetic_saved = {&synthetic, elapsed, AS_PERCENT_SAVED},
    app_saved = {&apps, elapsed, AS_PERCENT_SAVED},
    app_speedup = {&apps, "result.speedup", AS_NUMBER},
    bit_count_saved = {&bit_counts, elapsed, AS_PERCENT_SAVED};

#define RELAXED "model=tso|pso|rc"
#define SYNTHETIC(model, published, next) \
    {model, {&synthetic_saved, "nodes=64 model=" model, "model=sc"}, \
     published, WITHIN_POINTS, 10, .above = (next), .mark = {"mean", model}}
#define APP(app, model, published, first) \
    {app " " model, {&app_saved, "nodes=64 app=" app " model=" model, "model=sc"}, \
     published, WITHIN_POINTS, 12, .below = (first), .mark = {app, model}}
#define BIT_COUNT(model, published, first) \
    {"bitcount " model, {&bit_count_saved, "model=" model, "model=sc"}, \
     published, WITHIN_POINTS, 12, .below = (first), .mark = {"mean", model, 1}}

const struct topic mesh_claims[] = {
    {"noc-synthetic", "Time saved over sc by WL1 to WL3 on 64 nodes, their mean", "figure 9",
     .stand_in = "WL1 to WL3 are built from the paper's description of its figure 8.",
     .figures = {SYNTHETIC("rc", 35.8, "pso"), SYNTHETIC("pso", 22.7, "tso"),
                 SYNTHETIC("tso", 16.5, NULL)},
     .plots = {{"Synthetic workloads on 64 nodes", saved_title,
                {&synthetic_saved, "nodes=64 " RELAXED, "model=sc"}, "workload", "model", BARS,
                .with_mean = true},
               {"Their mean as the mesh grows", saved_title,
                {&synthetic_saved, RELAXED, "model=sc"}, "nodes", "model", LINES_LOG_X}}},

    {"noc-apps", "Time saved over sc by three applications on 64 nodes", "figures 10 to 12",
     .figures = {APP("matmul", "rc", 24.1, NULL),
                 APP("matmul", "pso", 3.2, "matmul rc"),
                 APP("matmul", "tso", 1.8, "matmul rc"),
                 APP("search", "rc", 40.6, NULL),
                 APP("search", "pso", 1.8, "search rc"),
                 APP("search", "tso", 0.4, "search rc"),
                 BIT_COUNT("rc", 44.5, NULL),
                 BIT_COUNT("pso", 27.2, "bitcount rc"),
                 BIT_COUNT("tso", 24.9, "bitcount rc")},
     .plots = {{"Applications on 64 nodes", saved_title,
                {&app_saved, "nodes=64 " RELAXED, "model=sc"}, "app", "model", BARS},
               {"Bit count on 64 nodes", saved_title, {&bit_count_saved, RELAXED, "model=sc"},
                "pattern", "model", BARS, .with_mean = true},
               {"The matrix product", "Speedup over 1 node", {&app_speedup, "app=matmul"},
                "nodes", "model", LINES_LOG_X},
               {"The pattern search", "Speedup over 1 node", {&app_speedup, "app=search"},
                "nodes", "model", LINES_LOG_X}}},
    {0},
};
