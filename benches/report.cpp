#include "report.h"

#include <algorithm>
#include <fstream>
#include <iomanip>
#include <sstream>
#include <thread>

namespace {

const char *bound_name(const Target &target) {
    return target.bound == Target::AT_LEAST ? "at least" : "at most";
}

void print_target(const Target &target) {
    printf("  %-6s %-52s %9.2f  (%s %g)\n", target.met() ? "met" : "MISSED", target.what.c_str(),
           target.value, bound_name(target), target.limit);
}

std::string processor_name() {
    std::ifstream info("/proc/cpuinfo");
    for (std::string line; getline(info, line);)
        if (line.rfind("model name", 0) == 0) return line.substr(line.find(": ") + 2);
    return "unknown";
}

// A JSON array, one item to a line.
template <class Item, class Write>
void write_array(std::ostream &json, const std::vector<Item> &items, const char *indent,
                 Write write) {
    json << '[';
    for (const Item &item : items) {
        json << (&item == items.data() ? "\n" : ",\n") << indent;
        write(item);
    }
    json << ']';
}

} // namespace

void print_row(const Row &row) {
    printf("%s  [%s; %s]\n", row.name.c_str(), row.unit.c_str(), row.device.c_str());
    const Figure *ours = row.find(BINDCACHE);
    for (const Figure &figure : row.figures) {
        printf("  %-44s %12.2f", figure.name.c_str(), figure.median());
        if (ours && ours != &figure) printf(" %11.2fx", figure.median() / ours->median());
        puts("");
    }
    for (const Target &target : row.targets) print_target(target);
    puts("");
    fflush(stdout);
}

void print_targets(const std::vector<Row> &rows) {
    size_t met = 0, all = 0;
    for (const Row &row : rows) {
        if (all == 0 && !row.targets.empty()) puts("TARGETS");
        if (!row.targets.empty()) puts(row.name.c_str());
        for (const Target &target : row.targets) {
            print_target(target);
            met += target.met();
            all++;
        }
    }
    printf("%zu of %zu targets met, on %s with %u cores\n", met, all, processor_name().c_str(),
           std::thread::hardware_concurrency());
}

std::string to_json(const std::vector<Row> &rows) {
    using std::quoted;
    std::ostringstream json;
    json << std::boolalpha << "{\"processor\": " << quoted(processor_name())
         << ", \"cores\": " << std::thread::hardware_concurrency() << ", \"rows\": ";
    write_array(json, rows, "  ", [&](const Row &row) {
        json << "{\"name\": " << quoted(row.name) << ", \"unit\": " << quoted(row.unit)
             << ", \"device\": " << quoted(row.device) << ", \"figures\": ";
        write_array(json, row.figures, "    ", [&](const Figure &figure) {
            const auto [least, most] =
                std::minmax_element(figure.samples.begin(), figure.samples.end());
            json << "{\"name\": " << quoted(figure.name) << ", \"median\": " << figure.median()
                 << ", \"min\": " << *least << ", \"max\": " << *most
                 << ", \"samples\": " << figure.samples.size() << '}';
        });
        json << ", \"targets\": ";
        write_array(json, row.targets, "    ", [&](const Target &target) {
            json << "{\"what\": " << quoted(target.what) << ", \"value\": " << target.value
                 << ", \"bound\": " << quoted(bound_name(target)) << ", \"limit\": " << target.limit
                 << ", \"met\": " << target.met() << '}';
        });
        json << '}';
    });
    return json.str() + "}\n";
}
