// A row of the benchmark: contenders that do the same work, their medians, and the targets.
//
// To add one, put a file in rows/:
//
//     static const Rows rows([] {
//         add_row("what is done, 10,000 groups", "ns a draw", [](Row &row) {
//             row.add(BINDCACHE, [&] { return time_ns([&] { ... }) / draws; });
//             row.add("the other way", [&] { return time_ns([&] { ... }) / draws; });
//             row.measure();
//             row.expect_faster("the other way", 2);
//         });
//     });
//
// Check results with REQUIRE and CHECK. A wrong result ends the run; a missed target does not.
#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include <bindcache.h>

#include "common/check.h"

// The contender that the others are compared with.
constexpr const char *BINDCACHE = "bindcache";

struct Figure {
    std::string name;
    std::function<double()> sample; // empty once measured
    std::vector<double> samples;
    double median() const;
};

struct Target {
    std::string what;
    double value;
    enum Bound { AT_LEAST, AT_MOST } bound;
    double limit;
    bool met() const { return bound == AT_LEAST ? value >= limit : value <= limit; }
};

class Row {
public:
    std::string name, unit;
    std::string device; // what it ran on
    std::string chart;  // the panel of the plot that shows it, if any,
    double chart_x = 0; // at this number of groups
    std::vector<Figure> figures;
    std::vector<Target> targets;

    // `sample` does the work once and returns a figure in the row's unit, where less is better.
    void add(std::string contender, std::function<double()> sample);
    // Samples the contenders in turn, round after round. One that has had `seconds` in all drops
    // out, but not before its third sample.
    void measure(int rounds = 21, double seconds = 0.5);

    const Figure *find(const std::string &contender) const;
    double median(const std::string &contender) const;

    void expect(std::string what, double value, Target::Bound bound, double limit);
    // Expects BINDCACHE to be at least `times` as fast as the contender.
    void expect_faster(const std::string &contender, double times);
};

void add_row(std::string name, std::string unit, std::function<void(Row &)> run);

// Adds a file's rows when the program starts.
struct Rows {
    explicit Rows(void (*add_rows)()) { add_rows(); }
};

// "10,000"
std::string with_commas(size_t number);

template <class Work> double time_ns(Work &&work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start)
        .count();
}

// Makes the compiler produce a value, as a call that took it would.
template <class Value> inline void use(Value value) { asm volatile("" : : "r"(value)); }
