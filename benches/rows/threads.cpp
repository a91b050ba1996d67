// Hits from two threads on one cache. Two processes, which share nothing, show how well this
// machine can scale at all.

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <thread>

#include "row.h"
#include "workload.h"

namespace {

constexpr size_t DRAWS = 10'000; // for each thread
constexpr int WARM_FRAMES = 20, TIMED_FRAMES = 100;

// A meeting point for two, in memory that a child process shares.
class Barrier {
    using Count = std::atomic<unsigned>;
    Count *arrivals;

public:
    Barrier() {
        void *shared =
            mmap(nullptr, sizeof(Count), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        REQUIRE(shared != MAP_FAILED);
        arrivals = new (shared) Count(0);
    }
    Barrier(const Barrier &) = delete;
    ~Barrier() { munmap(arrivals, sizeof(Count)); }

    // Spins, because waking from sleep would take as long as the frame.
    void wait() const {
        const unsigned both = (arrivals->fetch_add(1) | 1) + 1;
        const auto give_up = std::chrono::steady_clock::now() + std::chrono::seconds(30);
        for (unsigned spins = 1; arrivals->load() < both; spins++) {
            if (spins % 65536 != 0) continue;
            REQUIRE(std::chrono::steady_clock::now() < give_up);
            std::this_thread::yield();
        }
    }
};

struct DrawList {
    std::vector<Key<3>> keys;
    uintptr_t sum_of_groups = 0;

    DrawList(const Scene &scene, const std::vector<uint32_t> &groups)
        : keys(keys_of<3>(scene, groups)) {
        for (uint32_t index : groups) {
            WGPUBindGroup group = scene.get(index);
            scene.check(index, group);
            sum_of_groups += uintptr_t(group);
        }
    }
};

// Returns the nanoseconds a draw, from when both have started until both have finished.
double run_frames(bc_cache *cache, const DrawList &list, const Barrier *barrier, bool ends_frames) {
    double ns = 0;
    for (int frame = -WARM_FRAMES; frame < TIMED_FRAMES; frame++) {
        if (frame == 0) ns = 0;
        if (barrier) barrier->wait();
        ns += time_ns([&] {
            uintptr_t sum = 0;
            for (const Key<3> &key : list.keys)
                sum += uintptr_t(bc_get_bind_group(cache, key[0], &key[1], 3));
            REQUIRE(sum == list.sum_of_groups);
            if (barrier) barrier->wait();
        });
        if (ends_frames) CHECK_OK(bc_end_frame(cache));
    }
    return ns / TIMED_FRAMES / DRAWS;
}

void compare(Row &row, bool same_groups) {
    SceneShape shape = with_groups(same_groups ? DRAWS : 2 * DRAWS);
    shape.max_idle_frames = 100'000;
    Workload workload(Order::STEADY, shape, stand_in_device());
    Scene &scene = workload.scene;
    for (uint32_t group : workload.creation.groups) scene.get(group);
    const std::vector<uint32_t> &order = workload.frames[0].groups;
    const DrawList ours(scene, {order.begin(), order.begin() + DRAWS});
    const DrawList theirs(scene, same_groups ? scene.shuffled(DRAWS)
                                             : std::vector(order.begin() + DRAWS, order.end()));

    row.device = scene.device.name;
    row.add("one thread", [&] { return run_frames(scene.cache, ours, nullptr, true); });
    row.add("two threads", [&] {
        const Barrier barrier;
        std::thread other([&] { run_frames(scene.cache, theirs, &barrier, false); });
        const double ns = run_frames(scene.cache, ours, &barrier, true);
        other.join();
        return ns / 2;
    });
    row.add("two processes", [&] {
        const Barrier barrier;
        const pid_t child = fork();
        REQUIRE(child >= 0);
        const double ns = run_frames(scene.cache, child ? ours : theirs, &barrier, true);
        if (child == 0) _exit(0);
        int status;
        REQUIRE(waitpid(child, &status, 0) == child && status == 0);
        return ns / 2;
    });
    row.measure();

    const double one = row.median("one thread");
    row.expect("speed / one thread (1.7, or as two processes)", one / row.median("two threads"),
               Target::AT_LEAST, std::min(1.7, one / row.median("two processes")));
}

const Rows rows([] {
    add_row("two threads, each with its own groups", "ns a lookup",
            [](Row &row) { compare(row, false); });
    add_row("two threads, the same groups in two orders", "ns a lookup",
            [](Row &row) { compare(row, true); });
});

} // namespace
