// Starts a search, in one work-group.

static void forget_last_search(const Search *s) {
    FOR_GROUP(at, s->progress->reached_count) {
        const uint node = s->reached[at];
        s->labels[node] = s->nodes[node].dequeued_with = 0;
    }
    // Bids remain only if an error cut that search short.
    FOR_GROUP(at, s->progress->courted_count) s->bids[s->courted[at]] = NONE;
}

static void forget_edits(const Search *s) {
    FOR_GROUP(at, s->progress->edited_count) {
        global Node *node = &s->nodes[s->edited[at]];
        node->seed = node->removed_up_to = 0;
    }
}

// Three words for each node, which appears once: its id, a seed, and a capacity to remove up to.
static void edit_nodes(const Search *s, global const ulong *edits, uint count, local uint *edited) {
    FOR_GROUP(at, count) {
        global const ulong *edit = edits + 3 * at;
        global Node *node = &s->nodes[edit[0]];
        if (node->seed == 0 && node->removed_up_to == 0) s->edited[claim(edited, 1)] = edit[0];
        node->seed = max(node->seed, (Amount)edit[1]);
        node->removed_up_to = max(node->removed_up_to, (Amount)edit[2]);
    }
}

// One word for each arc, which appears once: its id, above 1 to remove it or 0 to put it back.
static void edit_arcs(const Search *s, global const ulong *edits, uint count) {
    FOR_GROUP(at, count) {
        global Amount *factor = &s->factors[edits[at] >> 32];
        *factor = edits[at] & 1 ? *factor | SIGN : *factor & ~SIGN;
    }
}

static void queue_seeds(const Search *s, uint target, uint edited_count, local uint *queued) {
    const Amount bar = s->nodes[target].seed;
    FOR_GROUP(at, edited_count) {
        const uint node = s->edited[at];
        const Amount seed = s->nodes[node].seed;
        if (seed > 0 && (node == target || is_in_contention(s, seed, bar))) {
            const uint place = claim(queued, 1);
            s->reached[place] = s->even_queue[place] = node;
            s->labels[node] = seed;
            s->nodes[node].parent = NONE;
        }
    }
}

IN_GROUPS kernel void begin(SEARCH_FIELDS(AS_PARAMETER) global const ulong *edits,
                            uint node_edit_count, uint arc_edit_count, uint is_new_query,
                            uint target) {
    const Search search = {SEARCH_FIELDS(AS_VALUE)}, *s = &search;
    local uint edited_count, seed_count;

    forget_last_search(s);
    if (is_new_query) forget_edits(s);
    if (LANE == 0) {
        edited_count = is_new_query ? 0 : progress->edited_count;
        seed_count = 0;
    }
    SYNC();
    edit_nodes(s, edits, node_edit_count, &edited_count);
    edit_arcs(s, edits + 3 * (ulong)node_edit_count, arc_edit_count);
    SYNC();
    queue_seeds(s, target, edited_count, &seed_count);
    SYNC();
    if (LANE == 0) {
        const Progress fresh = {
            .target = target,
            .edited_count = edited_count,
            .reached_count = seed_count,
            .queue_count = seed_count,
        };
        *progress = fresh;
        report[REPORT_IS_READY] = 0;
    }
}
