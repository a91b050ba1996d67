// Draws time against the number of groups, both on log scales, with a panel for each chart.

#include <algorithm>
#include <cmath>
#include <sstream>

#include "report.h"

namespace {

constexpr double PANEL_WIDTH = 340, PANEL_HEIGHT = 320, LEFT = 76, TOP = 44, GAP = 44, LEGEND = 170;
// Told apart with any kind of colour vision. The first is bindcache's.
constexpr const char *COLOURS[] = {"#d55e00", "#0072b2", "#009e73", "#cc79a7",
                                   "#e69f00", "#56b4e9", "#333333", "#999999", "#882255"};

// Maps the values that it has been shown to 0..1.
struct LogScale {
    double least = INFINITY, most = 0;
    void include(double value) { least = std::min(least, value), most = std::max(most, value); }
    double operator()(double value) const {
        return least == most ? 0.5 : log(value / least) / log(most / least);
    }
};

void add_once(std::vector<std::string> &names, const std::string &name) {
    if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
}

struct Svg : std::ostringstream {
    void text(double x, double y, const std::string &words, const char *attributes) {
        *this << "<text x='" << x << "' y='" << y << "' " << attributes << '>';
        for (char c : words) {
            if (c == '<' || c == '&') *this << "&#" << int(c) << ';';
            else *this << c;
        }
        *this << "</text>\n";
    }

    void line(double x1, double y1, double x2, double y2, const char *colour, double width) {
        *this << "<path d='M" << x1 << ' ' << y1 << 'L' << x2 << ' ' << y2 << "' stroke='" << colour
              << "' stroke-width='" << width << "'/>\n";
    }

    void dot(double x, double y, const char *colour) {
        *this << "<circle cx='" << x << "' cy='" << y << "' r='3' fill='" << colour << "'/>\n";
    }
};

} // namespace

std::string to_svg(const std::vector<Row> &rows) {
    std::vector<std::string> charts, contenders;
    std::string unit;
    LogScale across, up;
    for (const Row &row : rows) {
        if (row.chart.empty()) continue;
        add_once(charts, row.chart);
        unit = row.unit;
        across.include(row.chart_x);
        for (const Figure &figure : row.figures) {
            add_once(contenders, figure.name);
            up.include(figure.median());
        }
    }
    if (charts.empty()) return "";
    up.least = pow(10, floor(log10(up.least)));
    up.most *= 1.5;

    const auto colour = [](size_t contender) { return COLOURS[contender % std::size(COLOURS)]; };
    const auto thickness = [&](size_t contender) {
        return contenders[contender] == BINDCACHE ? 3.5 : 1.5;
    };
    const auto y_of = [&](double value) { return TOP + PANEL_HEIGHT * (1 - up(value)); };
    const double legend = LEFT + charts.size() * (PANEL_WIDTH + GAP) - 16,
                 bottom = TOP + PANEL_HEIGHT;

    Svg svg;
    svg << "<svg xmlns='http://www.w3.org/2000/svg' width='" << legend + LEGEND << "' height='"
        << bottom + 56 << "' font-family='sans-serif' font-size='12' fill='#222'>\n"
        << "<rect width='100%' height='100%' fill='white'/>\n";
    svg.text(-(TOP + PANEL_HEIGHT / 2), 18, unit + " (lower is better)",
             "text-anchor='middle' transform='rotate(-90)'");

    for (size_t panel = 0; panel < charts.size(); panel++) {
        const double left = LEFT + panel * (PANEL_WIDTH + GAP), middle = left + PANEL_WIDTH / 2;
        const auto x_of = [&](double groups) {
            return left + 16 + (PANEL_WIDTH - 32) * across(groups);
        };
        svg.text(middle, TOP - 16, charts[panel],
                 "text-anchor='middle' font-size='14' font-weight='bold'");
        svg.text(middle, bottom + 42, "bind groups", "text-anchor='middle'");
        for (double tick = up.least; tick < up.most; tick *= 10) {
            svg.line(left, y_of(tick), left + PANEL_WIDTH, y_of(tick), "#ddd", 1);
            if (panel == 0 && tick >= 1)
                svg.text(left - 8, y_of(tick) + 4, with_commas(tick), "text-anchor='end'");
        }
        for (double tick = across.least; tick <= across.most; tick *= 10)
            svg.text(x_of(tick), bottom + 20, with_commas(tick), "text-anchor='middle'");

        // Backwards, so that bindcache's line is on top.
        for (size_t contender = contenders.size(); contender-- > 0;) {
            double last_x = 0, last_y = 0;
            for (const Row &row : rows) {
                const Figure *figure = row.find(contenders[contender]);
                if (row.chart != charts[panel] || !figure) continue;
                const double x = x_of(row.chart_x), y = y_of(figure->median());
                if (last_x > 0)
                    svg.line(last_x, last_y, x, y, colour(contender), thickness(contender));
                svg.dot(x, y, colour(contender));
                last_x = x, last_y = y;
            }
        }
    }

    for (size_t contender = 0; contender < contenders.size(); contender++) {
        const double y = TOP + 12 + 22 * contender;
        svg.line(legend, y, legend + 22, y, colour(contender), thickness(contender) + 1);
        svg.text(legend + 28, y + 4, contenders[contender], "");
    }
    return svg.str() + "</svg>\n";
}
