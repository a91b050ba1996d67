// The results as a table, as JSON and as a plot.
#pragma once

#include "row.h"

void print_row(const Row &row);
void print_targets(const std::vector<Row> &rows);
std::string to_json(const std::vector<Row> &rows);
// Empty if no row belongs to a chart.
std::string to_svg(const std::vector<Row> &rows);
