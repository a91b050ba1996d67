// bc_get_bind_group against every baseline, in every workload.

#include "contest.h"

namespace {

// Creates and releases a group at every draw.
template <size_t Bindings> struct NoCache : Keyed<Bindings> {
    using Keyed<Bindings>::Keyed;

    template <class Take>
    void run(const std::vector<Key<Bindings>> &, const Frame &frame, Take take) {
        size_t draw = 0;
        for (uint32_t index : frame.groups) {
            WGPUBindGroup group = this->scene.create(index);
            take(draw++, group);
            this->scene.release(group);
        }
    }
};

template <size_t Bindings> void compare(Row &row, Order order, const SceneShape &shape) {
    const Workload workload(order, shape);
    enter<Library<Bindings>>(row, BINDCACHE, workload);
    enter<Baseline<StandardMap, Bindings>>(row, STANDARD_MAP, workload);
    enter<Baseline<InlinedMap, Bindings>>(row, INLINED_MAP, workload);
    enter<Baseline<Tree, Bindings>>(row, "tree of maps", workload);
    enter<Baseline<JoinedStrings, Bindings>>(row, "joined strings", workload);
    // These spend their time making groups. That means nothing on the stand-in, and with other
    // shapes of key it would take long and tell nothing new.
    if (shape.groups <= MOST_NATIVE_GROUPS && Bindings == 3 && !shape.shared_prefix) {
        for (size_t slots : {1'024, 32'768})
            enter<Baseline<DirectMapped, Bindings>>(row, "direct-mapped, " + with_commas(slots),
                                                    workload, std::cref(workload.scene), slots);
        enter<NoCache<Bindings>>(row, "no cache", workload);
    }
    enter_empty_call(row);
    row.measure();
}

void expect_targets(Row &row, Order order, size_t groups) {
    if (groups != 10'000 && groups != 100'000) return;
    switch (order) {
    case Order::STEADY:
        row.expect_faster(STANDARD_MAP, groups == 10'000 ? 4 : 5);
        row.expect_faster(INLINED_MAP, groups == 10'000 ? 1 : 4);
        break;
    case Order::CULLED:
    case Order::INTERLEAVED:
        row.expect_faster(STANDARD_MAP, 3);
        break;
    case Order::RUNS_CULLED:
    case Order::SORTED:
    case Order::TWO_PASSES:
    case Order::SHUFFLED:
        row.expect_faster(STANDARD_MAP, 3);
        row.expect_faster(INLINED_MAP, groups == 10'000 ? 0.9 : 1.2);
        break;
    case Order::CHURN:
        break;
    }
}

void add_order(Order order, std::initializer_list<size_t> sizes, const char *chart = "") {
    for (size_t groups : sizes) {
        add_row(std::string(name_of(order)) + ", " + with_commas(groups) + " groups", "ns a lookup",
                [=](Row &row) {
                    row.chart = chart;
                    row.chart_x = groups;
                    compare<3>(row, order, with_groups(groups));
                    expect_targets(row, order, groups);
                });
    }
}

template <size_t Bindings> void add_shape(Order order, bool shared_prefix) {
    SceneShape shape = with_groups(10'000, Bindings);
    shape.shared_prefix = shared_prefix;
    const std::string name = std::to_string(Bindings) + " bindings, " +
                             (shared_prefix ? "much" : "little") + " shared prefix, " +
                             name_of(order);
    add_row(name, "ns a lookup", [=](Row &row) { compare<Bindings>(row, order, shape); });
}

void add_grid(size_t materials, size_t meshes) {
    const SceneShape shape = materials_by_meshes(materials, meshes);
    add_row("no resource of its own, shuffled, " + with_commas(shape.groups) + " groups",
            "ns a lookup", [=](Row &row) {
                compare<3>(row, Order::SHUFFLED, shape);
                if (shape.groups >= 10'000) row.expect_faster(INLINED_MAP, 0.6);
            });
}

const Rows rows([] {
    add_order(Order::STEADY, {1'000, 10'000, 100'000, 1'000'000}, "The same order every frame");
    add_order(Order::SORTED, {1'000, 10'000, 100'000, 1'000'000}, "Sorted under a turning camera");
    for (Order order : {Order::SHUFFLED, Order::CULLED, Order::RUNS_CULLED, Order::TWO_PASSES,
                        Order::INTERLEAVED, Order::CHURN})
        add_order(order, {1'000, 10'000, 100'000});
    add_grid(25, 40);
    add_grid(100, 100);
    add_grid(250, 400);
    // With 10,000 groups. The rows above have 3 bindings and little shared prefix.
    add_shape<3>(Order::STEADY, true);
    add_shape<3>(Order::SHUFFLED, true);
    add_shape<8>(Order::STEADY, false);
    add_shape<8>(Order::STEADY, true);
    add_shape<32>(Order::STEADY, false);
    add_shape<32>(Order::STEADY, true);
    add_shape<32>(Order::SHUFFLED, true);
});

} // namespace
