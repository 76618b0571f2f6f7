// Once per graph: clears the state, and finds the most that each node's arcs can pass on.
IN_GROUPS kernel void prepare(SEARCH_FIELDS(AS_PARAMETER) uint groups) {
    FOR_SHARE(node, node_count, get_global_id(0), groups * GROUP_SIZE) {
        Amount best_factor = 0, best_arrival = 0;
        for (uint arc = offsets[node], end = offsets[node + 1]; arc < end; arc++) {
            // So that Algorithm 1 need not read a capacity to know that it is 0.
            if (capacities[arc] <= 0) factors[arc] = 0;
            capacity_grades[arc] = grade(capacities[arc]);
            factor_grades[arc] = grade(factors[arc]);
            best_factor = max(best_factor, factors[arc]);
            best_arrival = max(best_arrival, arriving(factors[arc], capacities[arc]));
        }
        const Node fresh = {best_factor, best_arrival, 0, 0, 0, NONE};
        nodes[node] = fresh;
        labels[node] = 0;
        bids[node] = NONE;
    }
    if (get_global_id(0) == 0) {
        const Progress fresh = {0};
        *progress = fresh;
    }
}
