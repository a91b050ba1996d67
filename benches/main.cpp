// Runs the rows and reports them. row.h says how to add one.

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "report.h"

namespace {

struct Entry {
    Row row;
    std::function<void(Row &)> run;
};

std::vector<Entry> &entries() {
    static std::vector<Entry> all;
    return all;
}

[[noreturn]] void fail(const std::string &message) {
    fprintf(stderr, "bench: %s\n", message.c_str());
    exit(EXIT_FAILURE);
}

void write_file(const std::filesystem::path &path, const std::string &text) {
    if (!(std::ofstream(path) << text << std::flush)) fail("cannot write " + path.string());
    printf("wrote %s\n", path.c_str());
}

} // namespace

void add_row(std::string name, std::string unit, std::function<void(Row &)> run) {
    Row row;
    row.name = std::move(name);
    row.unit = std::move(unit);
    entries().push_back({std::move(row), std::move(run)});
}

int main(int argc, char **argv) {
    std::vector<std::string> only;
    std::filesystem::path out;
    bool list = false;
    for (int i = 1; i < argc; i++) {
        const std::string option = argv[i];
        if (option == "--list") list = true;
        else if (option == "--only" && i + 1 < argc) only.push_back(argv[++i]);
        else if (option == "--out" && i + 1 < argc) out = argv[++i];
        else fail("expected [--list] [--only SUBSTRING]... [--out FOLDER], got " + option);
    }
    if (!out.empty() && !std::filesystem::is_directory(out)) fail("no folder " + out.string());

    std::vector<Row> rows;
    for (auto &[row, run] : entries()) {
        const auto in_name = [&name = row.name](auto &part) {
            return name.find(part) != name.npos;
        };
        if (!only.empty() && std::none_of(only.begin(), only.end(), in_name)) continue;
        if (list) {
            puts(row.name.c_str());
        } else {
            run(row);
            print_row(row);
        }
        rows.push_back(row);
    }
    if (rows.empty()) fail("no row's name contains that; --list shows them");
    if (list) return 0;

    print_targets(rows);
    if (out.empty()) return 0;
    write_file(out / "results.json", to_json(rows));
    if (const std::string svg = to_svg(rows); !svg.empty()) write_file(out / "plot.svg", svg);
}
