"""Rust syntax for the types and bounds in rustdoc's JSON."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

Json: TypeAlias = Any


class PrivateError(Exception):
    """Something that users cannot name, such as the trait that seals another."""


def variant(value: Json) -> tuple[str, Json]:
    """The name and the contents of an enum's value."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def angled(items: Iterable[str]) -> str:
    text = ", ".join(items)
    return f"<{text}>" if text else ""


@dataclass(frozen=True)
class Syntax:
    crate: Json
    # From where each item of ours is defined, to the shortest path that users can write.
    public: dict[str, str]
    self_type: str = "Self"
    # What an elided lifetime stands for.
    elided: str = "'_"

    def name(self, id: int) -> str:
        crate, *modules, name = path = self.crate["paths"][str(id)]["path"]
        if crate.startswith("gmcp"):
            if "::".join(path) not in self.public:
                raise PrivateError(name)
            return self.public["::".join(path)]
        # Other crates define their items in private modules, below the one that exports them.
        depth = 0 if crate == "serde_core" else 1 + ("atomic" in modules)
        crate = {"core": "std", "alloc": "std", "serde_core": "serde"}.get(crate, crate)
        modules = ["graph" if it == "graph_impl" else it for it in modules[:depth]]
        return "::".join([crate, *modules, name])

    def path(self, path: Json, *constraints: str) -> str:
        kind, args = variant(path["args"] or {"angle_bracketed": {"args": [], "constraints": []}})
        if kind == "parenthesized":
            inner = Syntax(self.crate, self.public, self.self_type)
            inputs = ", ".join(map(inner.type, args["inputs"]))
            return f"{self.name(path['id'])}({inputs}){inner.result(args['output'])}"
        items = [*map(self.argument, args["args"]), *map(self.constraint, args["constraints"])]
        return self.name(path["id"]) + angled([*items, *constraints])

    def argument(self, argument: Json) -> str:
        kind, it = variant(argument)
        if kind == "lifetime":
            return self.lifetime(it)
        return self.type(it) if kind == "type" else str(it["expr"])

    def constraint(self, constraint: Json) -> str:
        kind, it = variant(constraint["binding"])
        value = f" = {self.type(it['type'])}" if kind == "equality" else f": {self.bounds(it)}"
        return f"{constraint['name']}{value}"

    def lifetime(self, name: str | None) -> str:
        return self.elided if name is None or name == "'_" else name

    def result(self, output: Json) -> str:
        return f" -> {self.type(output)}" if output else ""

    def type(self, type: Json) -> str:
        match variant(type):
            case "resolved_path", it:
                return self.path(it)
            case "generic" | "primitive", it:
                return {"Self": self.self_type, "never": "!"}.get(it, str(it))
            case "tuple", it:
                return f"({', '.join(map(self.type, it))}{',' * (len(it) == 1)})"
            case "slice", it:
                return f"[{self.type(it)}]"
            case "array", it:
                return f"[{self.type(it['type'])}; {it['len']}]"
            case "impl_trait", it:
                return f"(impl {self.bounds(it)})"
            case "dyn_trait", it:
                traits = [self.path(bound["trait"]) for bound in it["traits"]]
                return f"(dyn {' + '.join(filter(None, [*traits, it['lifetime']]))})"
            case "borrowed_ref", it:
                lifetime = f"{self.lifetime(it['lifetime'])} ".replace("'_ ", "")
                return f"&{lifetime}{'mut ' * it['is_mutable']}{self.type(it['type'])}"
            case "function_pointer", it:
                inputs = ", ".join(self.type(type) for _, type in it["sig"]["inputs"])
                return f"fn({inputs}){self.result(it['sig']['output'])}"
            case "qualified_path", it:
                owner = self.type(it["self_type"])
                if it["trait"] and it["trait"]["path"]:
                    owner = f"<{owner} as {self.path(it['trait'])}>"
                arguments = it["args"]["angle_bracketed"]["args"] if it["args"] else []
                return f"{owner}::{it['name']}{angled(map(self.argument, arguments))}"
        raise ValueError(f"no syntax for {type}")

    def bounds(self, bounds: Json) -> str:
        return " + ".join(map(self.bound, bounds))

    def bound(self, bound: Json) -> str:
        kind, it = variant(bound)
        if kind == "outlives":
            return self.lifetime(it)
        if kind == "use":
            names = (self.lifetime(variant(name)[1]) for name in it)
            return f"use<{', '.join(names)}>"
        binder = angled(param["name"] for param in it["generic_params"])
        prefix = f"for{binder} " if binder else "?" * (it["modifier"] == "maybe")
        return prefix + self.path(it["trait"])

    def parameters(self, *generics: Json) -> list[str]:
        """The declarations of the parameters of all of `generics`, lifetimes first."""
        declared = []
        for param in (param for each in generics for param in each["params"]):
            kind, it = variant(param["kind"])
            if kind == "const":
                declared.append(f"const {param['name']}: {self.type(it['type'])}")
            elif not it.get("is_synthetic"):
                bounds = self.bounds(it["bounds"]) if kind == "type" else "+".join(it["outlives"])
                declared.append(f"{param['name']}: {bounds}".removesuffix(": "))
        return sorted(declared, key=lambda it: not it.startswith("'"))

    def where(self, *generics: Json) -> str:
        clauses = []
        for predicate in (it for each in generics for it in each["where_predicates"]):
            it = predicate["bound_predicate"]
            binder = angled(param["name"] for param in it["generic_params"])
            binder = f"for{binder} " if binder else ""
            clauses.append(f"{binder}{self.type(it['type'])}: {self.bounds(it['bounds'])}")
        return f" where {', '.join(clauses)}" if clauses else ""


def arguments(generics: Json, *, lifetimes: bool = True) -> str:
    """The parameters of `generics`, as they are passed on."""
    params = [(param["name"], *variant(param["kind"])) for param in generics["params"]]
    kept = (it for it in params if not it[2].get("is_synthetic"))
    return angled(name for name, kind, _ in kept if lifetimes or kind != "lifetime")
