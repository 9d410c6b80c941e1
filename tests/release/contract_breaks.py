"""The changes to an OpenAPI document that would break a client of an earlier one.

A request schema may only admit more. A response schema may only promise more, but may gain fields and, in a
tagged union, kinds that an earlier request cannot bring out.
"""

LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")


def contract_breaks(old, new):
    comparison = _Comparison(old, new)
    names = old["components"]["schemas"].keys() - new["components"]["schemas"].keys()
    breaks = [f"{name}: the schema is gone" for name in sorted(names)]
    for path, operations in old["paths"].items():
        for method, operation in operations.items():
            if later := new["paths"].get(path, {}).get(method):
                breaks += comparison.operation(operation, later, f"{method} {path}")
            else:
                breaks.append(f"{method} {path}: the route is gone")
    return list(dict.fromkeys(breaks))


class _Comparison:
    def __init__(self, old, new):
        self.schemas = old["components"]["schemas"], new["components"]["schemas"]
        self.seen = {}

    def operation(self, old, new, where):
        for key in ("operationId", "tags"):
            if old.get(key) != new.get(key):
                yield f"{where}: {key} changed"
        before, after = ({p["name"]: p for p in each.get("parameters", ())} for each in (old, new))
        for name, parameter in after.items():
            if parameter.get("required") and not before.get(name, {}).get("required"):
                yield f"{where}: the parameter {name} is now required"
        for name, parameter in before.items():
            if name in after:
                yield from self.schema(parameter["schema"], after[name]["schema"], f"{where} {name}", True)
            else:
                yield f"{where}: the parameter {name} is gone"
        yield from self.content(old.get("requestBody", {}), new.get("requestBody", {}), where, True)
        for status, response in old["responses"].items():
            if status in new["responses"]:
                yield from self.content(response, new["responses"][status], f"{where} {status}", False)
            else:
                yield f"{where}: status {status} is gone"

    def content(self, old, new, where, sent):
        for media, body in old.get("content", {}).items():
            if (later := new.get("content", {}).get(media)) is None:
                yield f"{where}: {media} is gone"
            else:
                yield from self.schema(body.get("schema", {}), later.get("schema", {}), where, sent)

    def schema(self, old, new, where, sent):
        """`sent` is true for what the client sends."""
        before, after = _branches(old), _branches(new)
        if len(before) > 1 or len(after) > 1:
            return self.union(before, after, where, sent, tagged="discriminator" in new)
        if "$ref" not in old and "$ref" not in new:
            return list(self.plain(old, new, where, sent))
        if old.get("$ref") != new.get("$ref"):
            return [f"{where}: the type changed"]
        name = old["$ref"].rpartition("/")[2]
        if (name, sent) not in self.seen:
            self.seen[name, sent] = []  # a schema may hold itself
            self.seen[name, sent] = self.schema(self.schemas[0][name], self.schemas[1][name], name, sent)
        return self.seen[name, sent]

    def union(self, before, after, where, sent, tagged):
        def key(branch):
            return branch.get("$ref") or branch.get("type")

        old, new = ({key(branch): branch for branch in each} for each in (before, after))
        breaks = [f"{where}: {kind} is no longer accepted" for kind in old.keys() - new.keys() if sent]
        if not sent and not tagged:
            breaks += [f"{where}: it may now be {kind}" for kind in new.keys() - old.keys()]
        for kind in old.keys() & new.keys():
            breaks += self.schema(old[kind], new[kind], where, sent)
        return breaks

    def plain(self, old, new, where, sent):
        if old.get("type") != new.get("type"):
            yield f"{where}: the type changed"
            return
        values = [{*each.get("enum", [each["const"]] if "const" in each else [])} for each in (old, new)]
        wider, narrower = values[::-1] if sent else values
        if wider and (not narrower or narrower - wider):
            yield f"{where}: the values changed from {sorted(values[0])} to {sorted(values[1])}"
        if sent:
            yield from _narrowed(old, new, where)
        yield from self.fields(old, new, where, sent)
        for key in ("items", "additionalProperties", "propertyNames"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from self.schema(old[key], new[key], where, sent)

    def fields(self, old, new, where, sent):
        required = set(old.get("required", ())), set(new.get("required", ()))
        for name in sorted(required[1] - required[0] if sent else required[0] - required[1]):
            yield f"{where}.{name}: it is now {'required' if sent else 'optional'}"
        for name, field in old.get("properties", {}).items():
            if (later := new.get("properties", {}).get(name)) is None:
                yield f"{where}.{name}: the field is gone"
                continue
            if sent and field.get("default") is not None and field["default"] != later.get("default"):
                yield f"{where}.{name}: the default changed"
            yield from self.schema(field, later, f"{where}.{name}", sent)


def _branches(schema):
    parts = schema.get("anyOf") or schema.get("oneOf")
    return [branch for part in parts for branch in _branches(part)] if parts else [schema]


def _narrowed(old, new, where):
    for keys, sign in ((LOWER, 1), (UPPER, -1)):
        for key in keys:
            if key in new and sign * new[key] > sign * old.get(key, -sign * float("inf")):
                yield f"{where}: {key} is now {new[key]}"
    if new.get("pattern") not in (None, old.get("pattern")):
        yield f"{where}: the pattern changed"
