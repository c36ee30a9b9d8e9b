"""Writes PLCopen XML for tests. Each element has a line of its own."""

from xml.sax.saxutils import escape, quoteattr

CODESYS = "http://www.3s-software.com/plcopenxml/"
ELEMENTARY = {"BOOL", "WORD", "INT", "DINT", "REAL", "TIME"}


def tag(name, content="", /, **attributes):
    spelt = "".join(f" {key}={quoteattr(str(value))}" for key, value in attributes.items() if value is not None)
    return f"<{name}{spelt}>{content}</{name}>" if content else f"<{name}{spelt}/>"


def xhtml(text):
    return tag("xhtml", escape(text), xmlns="http://www.w3.org/1999/xhtml")


def added(**data):
    return tag("addData", "".join(tag("data", content, name=CODESYS + name, handleUnknown="implementation") for name, content in data.items()))


def type_of(name):
    return name if name.startswith("<") else tag(name) if name in ELEMENTARY else tag("derived", name=name)


def variable(name, kind="BOOL", address=None, initial=None, comment=None):
    content = tag("type", type_of(kind))
    if initial:
        content += tag("initialValue", initial if initial.startswith("<") else tag("simpleValue", value=initial))
    if comment:
        content += tag("documentation", xhtml(comment))
    return tag("variable", content, name=name, address=address) + "\n"


def variables(words):
    """From "a b n:INT", where a name alone is a BOOL."""
    return "".join(variable(*word.split(":")) for word in words.split())


def wires(sources):
    """A source is an element's number, or that and a pin; a list of them is in parallel."""
    pairs = [one if isinstance(one, tuple) else (one, None) for one in (sources if isinstance(sources, list) else [sources])]
    return tag("connectionPointIn", "".join(tag("connection", refLocalId=number, formalParameter=pin) for number, pin in pairs))


class Diagram:
    """Each method adds an element and returns its number. The left rail is 0."""

    def __init__(self, language="LD"):
        self.language = language
        self.elements = []
        if language == "LD":
            self.add("leftPowerRail", tag("connectionPointOut", formalParameter="none"))

    def add(self, name, content="", /, x=0, y=0, **attributes):
        self.elements.append(tag(name, tag("position", x=x, y=y) + content, localId=len(self.elements), **attributes))
        return len(self.elements) - 1

    def contact(self, source, name, **attributes):
        return self.add("contact", wires(source) + tag("connectionPointOut") + tag("variable", escape(name)), **attributes)

    def coil(self, source, name, **attributes):
        return self.add("coil", wires(source) + tag("connectionPointOut") + tag("variable", escape(name)), **attributes)

    def value(self, text, **attributes):
        return self.add("inVariable", tag("connectionPointOut") + tag("expression", escape(text)), **attributes)

    def store(self, source, name, kind="outVariable", **attributes):
        return self.add(kind, wires(source) + tag("expression", name), **attributes)

    def box(self, title, inputs, outputs="OUT", marks=None, extra="", **attributes):
        """The title is "TON Delay" or "ADD". An input that is text comes from an inVariable; "ET=Time" stores an output."""
        kind, _, instance = title.partition(" ")
        marks = marks or {}
        sources = {pin: self.value(source) if isinstance(source, str) else source for pin, source in inputs.items()}
        pins = "".join(tag("variable", wires(source), formalParameter=pin, **marks.get(pin, {})) for pin, source in sources.items())
        results = "".join(
            tag("variable", tag("connectionPointOut", target and tag("expression", target)), formalParameter=pin, **marks.get(pin, {}))
            for pin, _, target in (output.partition("=") for output in outputs.split())
        )
        content = tag("inputVariables", pins) + tag("inOutVariables") + tag("outputVariables", results) + extra
        return self.add("block", content, typeName=kind, instanceName=instance or None, **attributes)

    def title(self, text):
        return self.add("vendorElement", tag("alternativeText", xhtml(text)) + added(fbdelementtype=tag("ElementType", "networktitle")))

    def branch(self, mode, start, ends):
        trees = tag("BranchTrees", "".join(tag("Tree", wires(end)) for end in ends))
        return self.add("vendorElement", added(ldparallelbranch=tag("ParallelBranch", tag("BranchInput", wires(start)) + trees, mode=mode)))

    def __str__(self):
        return tag(self.language, "\n" + "\n".join(self.elements) + "\n")


def pou(name, body, local="", kind="program", interface="", extra=""):
    """A body that is plain text is Structured Text."""
    code = str(body) if str(body).startswith("<") else tag("ST", xhtml(body))
    return tag("pou", tag("interface", interface + tag("localVars", "\n" + local)) + tag("body", code) + extra, name=name, pouType=kind) + "\n"


def project(pous="", types="", resource="", extra="", product="CODESYS"):
    header = tag("fileHeader", companyName="", productName=product, productVersion="1", creationDateTime="2025-01-01T00:00:00")
    configuration = resource and tag("configuration", tag("resource", resource, name="Application"), name="Device")
    content = header + tag("types", tag("dataTypes", types) + tag("pous", "\n" + pous)) + tag("instances", tag("configurations", configuration))
    return '<?xml version="1.0" encoding="utf-8"?>\n' + tag("project", content + extra, xmlns="http://www.plcopen.org/xml/tc6_0200") + "\n"
