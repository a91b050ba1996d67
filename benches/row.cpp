#include "row.h"

#include <algorithm>

double Figure::median() const {
    std::vector<double> sorted = samples;
    std::sort(sorted.begin(), sorted.end());
    return (sorted[sorted.size() / 2] + sorted[(sorted.size() - 1) / 2]) / 2;
}

void Row::add(std::string contender, std::function<double()> sample) {
    figures.push_back({std::move(contender), std::move(sample), {}});
}

void Row::measure(int rounds, double seconds) {
    std::vector<double> spent_ns(figures.size());
    for (int round = 0; round < rounds; round++) {
        for (size_t turn = 0; turn < figures.size(); turn++) {
            // Every other round runs backwards, so that no one always follows the same contender.
            const size_t i = round % 2 ? figures.size() - 1 - turn : turn;
            if (round >= 3 && spent_ns[i] > seconds * 1e9) continue;
            spent_ns[i] += time_ns([&] { figures[i].samples.push_back(figures[i].sample()); });
        }
    }
    for (Figure &figure : figures) figure.sample = nullptr;
}

const Figure *Row::find(const std::string &contender) const {
    for (const Figure &figure : figures)
        if (figure.name == contender) return &figure;
    return nullptr;
}

double Row::median(const std::string &contender) const {
    REQUIRE(find(contender) && !find(contender)->samples.empty());
    return find(contender)->median();
}

void Row::expect(std::string what, double value, Target::Bound bound, double limit) {
    targets.push_back({std::move(what), value, bound, limit});
}

void Row::expect_faster(const std::string &contender, double times) {
    expect("speed / " + contender, median(contender) / median(BINDCACHE), Target::AT_LEAST, times);
}

std::string with_commas(size_t number) {
    std::string text = std::to_string(number);
    for (size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
    return text;
}
