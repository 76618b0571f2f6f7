// Runs steps in one work-group, where a barrier does the job of a launch, until the search ends or
// a frontier is wide enough for the whole device.

// Bounds a launch, in arcs and queue entries, since a display driver kills one that takes seconds.
#define WORK_PER_LAUNCH (1 << 21)
// What a step's barriers count as.
#define WORK_PER_STEP 128

// The lengths of the lists, while this work-group fills them.
typedef struct {
    uint reached;
    uint queued;
    uint kept; // of those queued, for the next step
    uint short_rows;
    uint long_rows;
    uint arcs;
    uint reported;
} Counts;

// Update: each winning bid becomes a label and a parent. `bar` is what the target's becomes.
static void accept_bids(const Search *s, global uint *queue, Amount bar, local Counts *counts) {
    FOR_GROUP(at, s->progress->courted_count) {
        const uint node = s->courted[at], arc = s->bids[node];
        const Amount offer = offer_of_bid(s, arc);
        s->bids[node] = NONE;
        // Most bids of a wide step were made before the target's best.
        if (node != s->progress->target && !is_in_contention(s, offer, bar)) continue;
        const Amount before = s->labels[node];
        if (before == 0) s->reached[claim(&counts->reached, 1)] = node;
        if (before == s->nodes[node].dequeued_with) queue[claim(&counts->queued, 1)] = node;
        s->labels[node] = offer;
        s->nodes[node].parent = arc;
    }
}

// The paper's "minimum": the best offer of any queued node. A label of at least this is final.
static Amount best_queued_offer(const Search *s, global const uint *queue, uint count,
                                local Amount *offers) {
    Amount best = 0;
    FOR_GROUP(at, count) best = max(best, best_offer(s, queue[at]));
    offers[LANE] = best;
    SYNC();
    for (uint width = GROUP_SIZE / 2; width > 0; width /= 2) {
        if (LANE < width) offers[LANE] = max(offers[LANE], offers[LANE + width]);
        SYNC();
    }
    return offers[0];
}

// Moves the labels from `threshold` up to the frontier, and drops what cannot improve the target.
static void select_frontier(const Search *s, global const uint *queue, global uint *next_queue,
                            Amount threshold, Amount bar, local Counts *counts) {
    FOR_GROUP(at, counts->queued) {
        const uint node = queue[at];
        const bool is_useful = best_offer(s, node) > bar;
        if (is_useful && s->labels[node] < threshold) {
            next_queue[claim(&counts->kept, 1)] = node;
            continue;
        }
        s->nodes[node].dequeued_with = s->labels[node];
        if (!is_useful) continue;
        const uint arcs = s->offsets[node + 1] - s->offsets[node];
        claim(&counts->arcs, arcs);
        if (arcs < LONG_ROW) {
            s->frontier[claim(&counts->short_rows, 1)] = node;
        } else {
            s->frontier[s->node_count - 1 - claim(&counts->long_rows, 1)] = node;
        }
    }
}

// How far below the final labels the next frontier reaches. Where arcs lose little, few labels are
// final at a time, and reading the queue would cost more than expanding some nodes twice.
static Amount next_slack(Amount slack, uint arcs, uint kept) {
    if (arcs >= kept) return slack / 2;
    return clamp(slack, FLOOR >> 20, 16 * FLOOR) * 2;
}

// Lists the target, and the nodes that a path as good as its own could cross.
static void report_nodes(const Search *s, local Counts *counts) {
    const uint target = s->progress->target;
    FOR_GROUP(at, counts->reached) {
        const uint node = s->reached[at];
        if (node == target || is_in_contention(s, s->labels[node], s->labels[target])) {
            global ulong *words = s->report + REPORT_NODES + 2 * (ulong)claim(&counts->reported, 1);
            words[0] = s->labels[node];
            words[1] = upsample(node, s->nodes[node].parent);
        }
    }
}

IN_GROUPS kernel void advance(SEARCH_FIELDS(AS_PARAMETER) uint narrow_arcs) {
    const Search search = {SEARCH_FIELDS(AS_VALUE)}, *s = &search;
    local Amount offers[GROUP_SIZE];
    local Counts counts;

    // The host launches ahead of what it knows, so the search may be over.
    const bool was_over = report[REPORT_IS_READY];
    ulong steps = progress->steps, arcs_relaxed = progress->arcs_relaxed, work = 0;
    Amount slack = progress->slack;
    if (LANE == 0) {
        counts.reached = progress->reached_count;
        counts.queued = progress->queue_count;
        counts.kept = counts.short_rows = counts.long_rows = counts.arcs = counts.reported = 0;
    }
    SYNC();

    uint arcs, kept, short_rows, long_rows;
    bool goes_on;
    do {
        global uint *queue = steps % 2 ? odd_queue : even_queue;
        global uint *next_queue = steps % 2 ? even_queue : odd_queue;
        const Amount bar = bar_after(s, bids[progress->target]);
        SYNC();
        accept_bids(s, queue, bar, &counts);
        SYNC();
        const Amount threshold = best_queued_offer(s, queue, counts.queued, offers) - slack;
        select_frontier(s, queue, next_queue, threshold, bar, &counts);
        if (LANE == 0) progress->courted_count = 0;
        SYNC();
        arcs = counts.arcs, kept = counts.kept;
        short_rows = counts.short_rows, long_rows = counts.long_rows;
        SYNC();
        steps += arcs > 0;
        arcs_relaxed += arcs;
        slack = next_slack(slack, arcs, kept);
        work += (ulong)WORK_PER_STEP + arcs + kept;
        goes_on = arcs > 0 && arcs <= narrow_arcs && work < WORK_PER_LAUNCH;
        if (goes_on) relax_frontier(s, short_rows, long_rows, 0, 1);
        if (LANE == 0) {
            counts.queued = kept;
            counts.kept = counts.short_rows = counts.long_rows = counts.arcs = 0;
        }
        SYNC();
    } while (goes_on);

    const bool ends_here = arcs == 0 && !was_over;
    if (ends_here) report_nodes(s, &counts);
    SYNC();
    if (LANE == 0) {
        progress->steps = steps;
        progress->arcs_relaxed = arcs_relaxed;
        progress->slack = slack;
        progress->reached_count = counts.reached;
        progress->queue_count = kept;
        progress->short_count = short_rows;
        progress->long_count = long_rows;
    }
    if (LANE == 0 && ends_here) {
        report[REPORT_IS_READY] = 1;
        report[REPORT_STEPS] = steps;
        report[REPORT_ARCS_RELAXED] = arcs_relaxed;
        report[REPORT_NODE_COUNT] = counts.reported;
    }
}
