// Relaxes the frontier's arcs. Labels stay as they are: an arc that beats one bids for its head.

// A row of at least this many arcs gets a work-group, and a shorter one a work-item.
#define LONG_ROW 32

// What the arcs of one frontier node share.
typedef struct {
    Amount label;
    Amount removed_up_to;
    Amount bar; // the target's label
    uint target;
} Tail;

// The largest offer wins, and of equal offers the first arc, whatever the order of the bids.
static void bid(const Search *s, uint head, uint arc, Amount offer) {
    uint holder = atomic_cmpxchg(&s->bids[head], NONE, arc);
    if (holder == NONE) s->courted[atomic_inc(&s->progress->courted_count)] = head;
    while (holder != NONE) {
        const Amount held = offer_of_bid(s, holder);
        if (offer < held || (offer == held && arc > holder)) return;
        const uint found = atomic_cmpxchg(&s->bids[head], holder, arc);
        holder = found == holder ? NONE : found;
    }
}

static void relax_arc(const Search *s, const Tail *tail, uint arc) {
    const uint head = s->heads[arc];
    const Amount offer = offer_over(s, arc, tail->label);
    // Only a strict improvement changes a parent, so lossless cycles cannot close one.
    if (offer <= max(tail->bar, s->labels[head])) return;
    if (head != tail->target && !is_in_contention(s, offer, tail->bar)) return;
    if (s->capacities[arc] <= tail->removed_up_to || s->removed[arc / 32] >> arc % 32 & 1) return;
    bid(s, head, arc, offer);
}

// Neighbouring work-items read neighbouring factors, and nothing else of an arc that is too lossy.
static void relax_long_row(const Search *s, const Tail *tail, uint first, uint end) {
    const Amount least = least_useful_factor(tail->label, tail->bar);
    const uint spans = (end - first) / SPAN;
    FOR_GROUP(span, spans) {
        const uint start = first + span * SPAN;
        global const Amount *factors = s->factors + start;
        uint useful = 0;
        for (int at = 0; at < SPAN; at++) useful |= (uint)(factors[at] >= least) << at;
        for (; useful != 0; useful &= useful - 1) {
            relax_arc(s, tail, start + popcount(~useful & (useful - 1)));
        }
    }
    FOR_GROUP(at, (end - first) % SPAN) relax_arc(s, tail, end - 1 - at);
}

static Tail tail_at(const Search *s, uint node, uint target) {
    const Tail tail = {s->labels[node], s->nodes[node].removed_up_to, s->labels[target], target};
    return tail;
}

// Does the share of work-group `group`, one of `groups`.
static void relax_frontier(const Search *s, uint short_count, uint long_count, uint group,
                           uint groups) {
    const uint target = s->progress->target;
    FOR_SHARE(at, short_count, group * GROUP_SIZE + LANE, groups * GROUP_SIZE) {
        const uint node = s->frontier[at];
        const Tail tail = tail_at(s, node, target);
        for (uint arc = s->offsets[node], end = s->offsets[node + 1]; arc < end; arc++) {
            relax_arc(s, &tail, arc);
        }
    }
    FOR_SHARE(at, long_count, group, groups) {
        const uint node = s->frontier[s->node_count - 1 - at];
        const Tail tail = tail_at(s, node, target);
        relax_long_row(s, &tail, s->offsets[node], s->offsets[node + 1]);
    }
}

// Relaxes the frontier that `advance` left, on the whole device.
IN_GROUPS kernel void relax(SEARCH_FIELDS(AS_PARAMETER) uint groups) {
    const Search search = {SEARCH_FIELDS(AS_VALUE)};
    relax_frontier(&search, progress->short_count, progress->long_count, get_group_id(0), groups);
}
