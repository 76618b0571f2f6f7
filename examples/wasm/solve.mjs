// Prints what the module delivers between two nodes of a plain from,to,capacity,factor table.

import { readFileSync } from "node:fs";

const [module, table, source, target] = process.argv.slice(2);
const router = (await WebAssembly.instantiate(readFileSync(module))).instance.exports;

const ids = new Map();
const idOf = (name) => ids.get(name) ?? ids.set(name, ids.size).get(name);
for (const line of readFileSync(table, "utf8").trim().split("\n").slice(1)) {
  const [from, to, capacity, factor] = line.split(",");
  router.add_arc(idOf(from), idOf(to), Number(capacity), Number(factor));
}
console.log(router.delivered(idOf(source), idOf(target)));
