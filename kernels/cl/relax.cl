// Relaxes the frontier's arcs. Labels stay as they are: an arc that beats one bids for its head.

// A row of at least this many arcs gets a work-group, and a shorter one a work-item.
#define LONG_ROW 32
// How many promising arcs of a long row a work-item collects before it looks at them.
#define BATCH (4 * SPAN)

// A GPU hides a slow read behind other work-items, but a CPU must ask early. PoCL ignores OpenCL's
// own `prefetch`.
#if defined(__clang__) && (defined(__x86_64__) || defined(__aarch64__))
#define PREFETCH(address) __builtin_prefetch((const void *)(size_t)(address))
#else
#define PREFETCH(address)
#endif

// What the arcs of one frontier node share.
typedef struct {
    Amount label;
    Amount removed_up_to;
    Amount bar; // the target's label
    uint target;
} Tail;

// The largest offer wins, and of equal offers the first arc, whatever the order of the bids.
static void bid(const Search *s, const Tail *tail, uint arc) {
    const uint head = s->heads[arc];
    const Amount offer = offer_over(s, arc, tail->label);
    uint holder = atomic_cmpxchg(&s->bids[head], NONE, arc);
    if (holder == NONE) s->courted[atomic_inc(&s->progress->courted_count)] = head;
    while (holder != NONE) {
        const Amount held = offer_of_bid(s, holder);
        if (offer < held || (offer == held && arc > holder)) return;
        const uint found = atomic_cmpxchg(&s->bids[head], holder, arc);
        holder = found == holder ? NONE : found;
    }
}

// Whether `arc` beats its head's label with an offer that could matter. Only a strict improvement
// changes a parent, so a lossless cycle cannot close a loop of parents.
static bool improves(const Search *s, const Tail *tail, uint arc) {
    const uint head = s->heads[arc];
    const Amount offer = offer_over(s, arc, tail->label);
    const bool is_present = tail->removed_up_to == 0 || s->capacities[arc] > tail->removed_up_to;
    // No branch waits for these reads, so those of many arcs can be under way at once.
    return is_present & (offer > max(tail->bar, s->labels[head])) &
           ((head == tail->target) | is_in_contention(s, offer, tail->bar));
}

static void relax_batch(const Search *s, const Tail *tail, uint *arcs, uint count) {
    uint kept = 0;
    for (uint at = 0; at < count; at++) {
        const uint arc = arcs[kept] = arcs[at];
        kept += improves(s, tail, arc);
    }
    for (uint at = 0; at < kept; at++) bid(s, tail, arcs[at]);
}

// Neighbouring work-items read the grades of neighbouring arcs, and nothing else of an arc that is
// too lossy or too narrow: 4 bytes of its 24.
static void relax_long_row(const Search *s, const Tail *tail, uint node) {
    const uint first = s->offsets[node], end = s->offsets[node + 1];
    const Grade least_factor = grade(least_to_beat(tail->bar, tail->label));
    const Grade least_capacity = grade(
        s->capacities_limit ? least_to_beat(tail->bar, s->nodes[node].best_factor)
                            : tail->removed_up_to);
#define IS_PROMISING(arc) \
    ((s->factor_grades[arc] >= least_factor) & (s->capacity_grades[arc] >= least_capacity))

    uint batch[BATCH], count = 0;
    FOR_GROUP(span, (end - first) / SPAN) {
        const ulong start = first + span * SPAN;
        uint useful = 0;
#pragma unroll
        for (int at = 0; at < SPAN; at++) useful |= (uint)IS_PROMISING(start + at) << at;
        for (; useful != 0; useful &= useful - 1) {
            const uint arc = batch[count++] = start + popcount(~useful & (useful - 1));
            PREFETCH(s->heads + arc);
            PREFETCH(s->factors + arc);
            PREFETCH(s->capacities + arc);
        }
        if (count > BATCH - 2 * SPAN) {
            relax_batch(s, tail, batch, count);
            count = 0;
        }
    }
    FOR_GROUP(at, (end - first) % SPAN) {
        batch[count] = end - 1 - at;
        count += IS_PROMISING(end - 1 - at);
    }
    relax_batch(s, tail, batch, count);
}

// It returns no struct, which oclgrind cannot run once inlined.
static void load_tail(const Search *s, uint node, Tail *tail) {
    tail->label = s->labels[node];
    tail->removed_up_to = s->nodes[node].removed_up_to;
    tail->target = s->progress->target;
    tail->bar = s->labels[tail->target];
}

// Does the share of work-group `group`, one of `groups`.
static void relax_frontier(const Search *s, uint short_count, uint long_count, uint group,
                           uint groups) {
    Tail tail;
    FOR_SHARE(at, short_count, group * GROUP_SIZE + LANE, groups * GROUP_SIZE) {
        const uint node = s->frontier[at];
        load_tail(s, node, &tail);
        for (uint arc = s->offsets[node], end = s->offsets[node + 1]; arc < end; arc++) {
            if (improves(s, &tail, arc)) bid(s, &tail, arc);
        }
    }
    FOR_SHARE(at, long_count, group, groups) {
        const uint node = s->frontier[s->node_count - 1 - at];
        load_tail(s, node, &tail);
        // This step's bids for the target prune too, short of a tie, which the first arc must win.
        tail.bar = max(tail.bar, bar_after(s, atomic_or(&s->bids[tail.target], 0)) - 1);
        if (best_offer(s, node) <= tail.bar) continue;
        relax_long_row(s, &tail, node);
    }
}

// Relaxes the frontier that `advance` left, on the whole device.
IN_GROUPS kernel void relax(SEARCH_FIELDS(AS_PARAMETER) uint groups) {
    const Search search = {SEARCH_FIELDS(AS_VALUE)};
    relax_frontier(&search, progress->short_count, progress->long_count, get_group_id(0), groups);
}
