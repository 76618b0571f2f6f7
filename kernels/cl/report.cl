// The phases that end a search. They leave every label 0 for the next.

// The words of a report. Two follow for each node: its label, and its id above its parent arc.
enum {
    REPORT_IS_READY,
    REPORT_TURNS,
    REPORT_STEPS,
    REPORT_ARCS_RELAXED,
    REPORT_WORK,
    REPORT_WORK_IN_ONE_GROUP,
    REPORT_NODE_COUNT,
    REPORT_NODES,
};

static void forget_label(const Search *s, uint node) {
    s->labels[node] = s->nodes[node].dequeued_with = 0;
}

// Keeps the target, and the nodes that a path as good as its own could cross.
static void sift_reached(const Search *s) {
    FOR_SHARE(at, PLAN.counts[0]) {
        const uint node = entries(s, REACHED)[at];
        if (is_in_contention(s, node, s->labels[node], PLAN.cutoff)) {
            append(s, CONTENDERS, node);
        } else {
            forget_label(s, node);
        }
    }
}

static void report_contenders(const Search *s) {
    FOR_SHARE(at, PLAN.counts[0]) {
        const uint node = entries(s, CONTENDERS)[at];
        s->report[REPORT_NODES + 2 * at] = s->labels[node];
        s->report[REPORT_NODES + 2 * at + 1] = upsample(node, s->nodes[node].parent);
        forget_label(s, node);
    }
}

static void report_progress(const Search *s) {
    s->report[REPORT_IS_READY] = PLAN.phase == DONE;
    s->report[REPORT_TURNS] = PLAN.turns;
    s->report[REPORT_STEPS] = PLAN.steps;
    s->report[REPORT_ARCS_RELAXED] = PLAN.arcs_relaxed;
    s->report[REPORT_WORK] = PLAN.work;
    s->report[REPORT_WORK_IN_ONE_GROUP] = PLAN.work_in_one_group;
    s->report[REPORT_NODE_COUNT] = TALLY.lengths[CONTENDERS];
}
