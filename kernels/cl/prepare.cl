// The phases that run once per graph.

// The neighbouring arcs that a work-item grades at a time, whatever rows they are in.
#define RUN (64 * SPAN)
// How many blocks start before `arc`.
#define BLOCKS(arc) (((arc) + ARCS_PER_BLOCK - 1) / ARCS_PER_BLOCK)

static void clear_nodes(const Search *s) {
    FOR_SHARE(node, s->node_count) {
        const Node blank = {0};
        s->nodes[node] = blank;
        s->labels[node] = 0;
        s->bids[node] = NONE;
    }
}

static Grade factor_grade(Amount capacity, Amount factor) {
    return capacity > 0 ? grade(factor) : ABSENT;
}

// Grades the arcs of `tail` from `first` to `end`, and raises its bounds to cover them.
static void grade_row(const Search *s, uint tail, ulong first, ulong end) {
    Amount best_factor = 0, best_arrival = 0;
    for (ulong arc = first; arc < end; arc++) {
        const Amount capacity = s->capacities[arc], factor = s->factors[arc];
        s->capacity_grades[arc] = grade(capacity);
        s->factor_grades[arc] = factor_grade(capacity, factor);
        best_factor = max(best_factor, capacity > 0 ? factor : 0);
        best_arrival = max(best_arrival, arriving(factor, capacity));
    }
    atomic_max(&s->nodes[tail].best_factor, bound_of(best_factor));
    atomic_max(&s->nodes[tail].best_arrival, bound_of(best_arrival));
    for (ulong block = BLOCKS(first); block < BLOCKS(end); block++) s->block_tails[block] = tail;
}

static void grade_arcs(const Search *s) {
    const ulong arc_count = PLAN.counts[0];
    FOR_SHARE(run, (arc_count + RUN - 1) / RUN) {
        const ulong end = min((run + 1) * RUN, arc_count);
        for (ulong arc = run * RUN, tail = 0; arc < end; tail++) {
            // A search, since any number of rows in between may be empty.
            if (s->offsets[tail + 1] <= arc) tail = find_tail(s, arc, tail, s->node_count - 1);
            const ulong row_end = min((ulong)s->offsets[tail + 1], end);
            grade_row(s, tail, arc, row_end);
            arc = row_end;
        }
        if (end == arc_count) s->block_tails[BLOCKS(end)] = s->node_count - 1;
    }
}
