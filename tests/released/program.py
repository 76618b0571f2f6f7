"""A line of Rust for each public item, which compiles as long as the item keeps its form."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from syntax import Json, PrivateError, Syntax, angled, arguments, variant

__all__ = ["Json", "checks"]

UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}
NO_GENERICS: Json = {"params": [], "where_predicates": []}


def checks(crates: list[Json]) -> Iterator[str]:
    roots = {item(crate, crate["root"])["name"]: crate for crate in crates}
    exported = [list(exports(roots, it, it["root"], name)) for name, it in roots.items()]
    public: dict[str, str] = {}
    for crate, paths in zip(crates, exported, strict=True):
        for path, id in sorted(paths, key=lambda it: (it[0].count(":"), it[0])):
            yield f"use {path} as _;"
            if id is not None:
                public.setdefault("::".join(crate["paths"][str(id)]["path"]), path)
    for crate, paths in zip(crates, exported, strict=True):
        for id in {id for _, id in paths if id is not None}:
            for check in of_item(Syntax(crate, public), item(crate, id)):
                yield f"const _: () = {{ {check} }};"


def item(crate: Json, id: int) -> Json:
    return crate["index"][str(id)]


def exports(roots: Json, crate: Json, module: int, prefix: str) -> Iterator[tuple[str, int | None]]:
    """Each public path below `module`, with its item if that is defined in `crate`."""
    for id in item(crate, module)["inner"]["module"]["items"]:
        name, use = item(crate, id)["name"], item(crate, id)["inner"].get("use")
        if use:
            name, id = use["name"], use["id"]
        if use and use["is_glob"]:
            other = roots[use["source"]]
            yield from ((path, None) for path, _ in exports(roots, other, other["root"], prefix))
        elif str(id) not in crate["index"]:
            yield f"{prefix}::{name}", None
        else:
            yield f"{prefix}::{name}", id
            if "module" in item(crate, id)["inner"]:
                yield from exports(roots, crate, id, f"{prefix}::{name}")


def of_item(syntax: Syntax, it: Json) -> Iterator[str]:
    kind, inner = variant(it["inner"])
    path = syntax.name(it["id"])
    if kind == "function":
        yield call(syntax, path, inner, NO_GENERICS)
    elif kind in ("constant", "static"):
        yield f"fn f() {{ let _: &{syntax.type(inner['type'])} = &{path}; }}"
    elif kind == "type_alias":
        generics, target = inner["generics"], syntax.type(inner["type"])
        yield function(syntax, generics, f"(it: {path}{arguments(generics)}) -> {target}", "it")
    elif kind == "trait":
        yield from of_trait(syntax, path, inner)
    elif kind in ("struct", "enum"):
        yield from of_data(syntax, path, it)
        yield from of_impls(syntax, inner["impls"], inner["generics"])
    elif kind != "module":
        raise ValueError(f"no check for the {kind} {path}")


def function(syntax: Syntax, generics: Json, signature: str, body: str) -> str:
    parameters = angled(syntax.parameters(generics))
    return f"fn f{parameters}{signature}{syntax.where(generics)} {{ {body} }}"


def call(syntax: Syntax, path: str, fn: Json, outer: Json) -> str:
    """A function of the same signature that calls the one at `path`."""
    inputs, generics = fn["sig"]["inputs"], (outer, fn["generics"])
    parameters, types = syntax.parameters(*generics), [syntax.type(type) for _, type in inputs]
    result = syntax.result(fn["sig"]["output"])
    # Outside an `impl`, a result does not borrow from `self` unless it says so.
    if inputs and inputs[0][0] == "self" and "borrowed_ref" in inputs[0][1]:
        borrowing = replace(syntax, elided=inputs[0][1]["borrowed_ref"]["lifetime"] or "'this")
        types[0], result = borrowing.type(inputs[0][1]), borrowing.result(fn["sig"]["output"])
        parameters = ["'this"] * (borrowing.elided == "'this") + parameters
    names = [f"a{place}" for place in range(len(inputs))]
    declared = ", ".join(f"{name}: {type}" for name, type in zip(names, types, strict=True))
    explicit = arguments(fn["generics"], lifetimes=False)
    return (
        f"{'const ' * fn['header']['is_const']}fn f{angled(parameters)}({declared}){result}"
        f"{syntax.where(*generics)} {{ {path}{explicit and '::'}{explicit}({', '.join(names)}) }}"
    )


def of_data(syntax: Syntax, path: str, it: Json) -> Iterator[str]:
    """Matches every field and variant, with a wildcard only where users need one."""
    kind, inner = variant(it["inner"])
    own = path + arguments(inner["generics"])
    syntax = replace(syntax, self_type=own)
    if kind == "struct":
        arms = [arm(syntax, path, it)]
    else:
        variants = [item(syntax.crate, id) for id in inner["variants"]]
        arms = [arm(syntax, f"{path}::{each['name']}", each) for each in variants]
        if "non_exhaustive" in it["attrs"] or inner["has_stripped_variants"]:
            arms.append("_ => {}")
    yield function(syntax, inner["generics"], f"(it: &{own})", f"match it {{ {' '.join(arms)} }}")


def arm(syntax: Syntax, path: str, it: Json) -> str:
    shape, contents = variant(variant(it["inner"])[1]["kind"])
    ids = contents if shape == "tuple" else contents["fields"] if contents else []
    fields = [item(syntax.crate, id) for id in ids if id is not None]
    if shape == "tuple":
        is_partial = not ids or None in ids
    else:
        is_partial = bool(contents) and contents["has_stripped_fields"]
    patterns = [f"{field['name']}: a{place}" for place, field in enumerate(fields)]
    patterns += [".."] * (is_partial or "non_exhaustive" in it["attrs"])
    types = (syntax.type(field["inner"]["struct_field"]) for field in fields)
    body = "".join(f"let _: *const {type} = a{place}; " for place, type in enumerate(types))
    return f"{path} {{ {', '.join(patterns)} }} => {{ {body}}}"


def of_impls(syntax: Syntax, ids: list[int], declared: Json) -> Iterator[str]:
    """Calls the inherent items, and asks for the traits; those on the same terms share a line."""
    traits: dict[str, list[str]] = {}
    for impl in (item(syntax.crate, id)["inner"]["impl"] for id in ids):
        trait, generics = impl["trait"], impl["generics"]
        if impl["blanket_impl"] or impl["is_negative"]:
            continue
        members = [item(syntax.crate, id) for id in impl["items"]]
        own = syntax.type(impl["for"])
        inside = replace(syntax, self_type=own)
        if impl["is_synthetic"]:
            # The `impl` of an auto trait leaves out the type's own bounds.
            predicates = declared["where_predicates"] + generics["where_predicates"]
            generics = {**declared, "where_predicates": predicates}
        if not trait:
            yield from (of_member(inside, f"<{own}>", member, generics) for member in members)
        elif trait["path"].split("::")[-1] not in UNSTABLE_TRAITS:
            types = [(it["name"], it["inner"].get("assoc_type")) for it in members]
            with suppress(PrivateError):
                known = [f"{name} = {inside.type(it['type'])}" for name, it in types if it]
                signature = f"(it: *const {own}) -> *const (impl TRAITS + ?Sized)"
                bound = replace(inside, elided="'static").path(trait, *known)
                traits.setdefault(function(inside, generics, signature, "it"), []).append(bound)
    yield from (line.replace("TRAITS", " + ".join(sorted(it))) for line, it in traits.items())


def of_member(syntax: Syntax, owner: str, member: Json, generics: Json) -> str:
    kind, inner = variant(member["inner"])
    path = f"{owner}::{member['name']}"
    if kind == "function":
        return call(syntax, path, inner, generics)
    if kind == "assoc_const":
        return function(syntax, generics, "()", f"let _: {syntax.type(inner['type'])} = {path};")
    return function(syntax, generics, f"(_: *const {path}{arguments(inner['generics'])})", "")


def of_trait(syntax: Syntax, path: str, trait: Json) -> Iterator[str]:
    """Uses every item, and unless the trait is sealed, implements it with the required ones."""
    bound = path + arguments(trait["generics"])
    members = [item(syntax.crate, id) for id in trait["items"]]
    own = {"name": f"It: {bound}", "kind": {"type": {"bounds": []}}}
    generics = {**trait["generics"], "params": [*trait["generics"]["params"], own]}
    generic = replace(syntax, self_type="It")
    for member in members:
        with suppress(PrivateError):
            yield of_member(generic, f"<It as {bound}>", member, generics)
    for parent in trait["bounds"]:
        with suppress(PrivateError):
            signature = f"(it: It) -> impl Sized + {generic.bound(parent)}"
            yield function(generic, generics, signature, "it")
    yield from of_impls(syntax, trait["implementations"], NO_GENERICS)
    with suppress(PrivateError):
        required = " ".join(filter(None, (definition(syntax, it) for it in members)))
        yield (
            f"struct Own<It>(It); impl{angled(syntax.parameters(generics))} {bound} for Own<It> "
            f"where Self: {syntax.bounds(trait['bounds'])} {{ {required} }}"
        )


def definition(syntax: Syntax, member: Json) -> str:
    """What an implementation must have for a trait's member, if anything."""
    name, (kind, it) = member["name"], variant(member["inner"])
    if kind == "assoc_const":
        return "" if it["value"] else f"const {name}: {syntax.type(it['type'])} = It::{name};"
    parameters, where = angled(syntax.parameters(it["generics"])), syntax.where(it["generics"])
    if kind == "assoc_type":
        return f"type {name}{parameters} = It::{name}{arguments(it['generics'])}{where};"
    named = (("self" if name == "self" else "_", type) for name, type in it["sig"]["inputs"])
    inputs = ", ".join(f"{name}: {syntax.type(type)}" for name, type in named)
    signature = f"fn {name}{parameters}({inputs}){syntax.result(it['sig']['output'])}{where}"
    return "" if it["has_body"] else f"{signature} {{ loop {{}} }}"
