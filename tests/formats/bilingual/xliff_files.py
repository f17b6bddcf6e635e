"""Small XLIFF files of each kind, and how lxml and translate-toolkit read them."""

from lxml import etree
from translate.storage import xliff, xliff2

from tests.formats.contract import Reading

SDL = "http://sdl.com/FileTypes/SdlXliff/1.0"


def version1(units, version="1.2", target="", namespaces="", head=""):
    language = f' target-language="{target}"' if target else ""
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<xliff version="{version}" xmlns="urn:oasis:names:tc:xliff:document:{version}" {namespaces}>{head}
<file original="a.docx" source-language="en"{language} datatype="plaintext"><body>
{units}
</body></file></xliff>""".encode()


def version2(units):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<xliff version="2.0" xmlns="urn:oasis:names:tc:xliff:document:2.0" srcLang="en">
<file id="f">{units}</file></xliff>""".encode()


def trados(units, head=""):
    return version1(units, namespaces=f'xmlns:sdl="{SDL}"', head=head)


def trados_unit(source, target, definition='<sdl:seg id="3 a"/>'):
    mark = '<mrk mtype="seg" mid="3_x0020_a">{}</mrk>'
    return (
        f'<trans-unit id="u"><source>{source}</source><seg-source>{mark.format(source)}</seg-source>'
        f"<target>{mark.format(target)}</target><sdl:seg-defs>{definition}</sdl:seg-defs></trans-unit>"
    )


def memoq(units):
    return version1(units, namespaces='xmlns:mq="MQXliff"')


def find(data, path):
    """Elements by a path that ignores namespaces."""
    return etree.fromstring(data).findall(".//" + "/".join(f"{{*}}{step}" for step in path.split("/")))


def inspect(data):
    root = etree.fromstring(data)
    is_version2 = root.get("version").startswith("2")
    # translate-toolkit knows the namespace of 2.0, which 2.1 shares and 2.2 does not.
    known = data.replace(b"xliff:document:2.2", b"xliff:document:2.0")
    assert (xliff2.Xliff2File if is_version2 else xliff.xlifffile).parsestring(known).units
    reading = Reading(right_to_left=any(file.get("trgDir") == "rtl" for file in root.iter("{*}file")))
    reading.languages = {root.get("trgLang") or file.get("target-language") for file in root.iter("{*}file")}
    for unit in root.iter("{*}segment" if is_version2 else "{*}trans-unit"):
        source, target = unit.find("{*}source"), unit.find("{*}target")
        flags = [holder.get("translate") for holder in (unit, *unit.iterancestors()) if holder.get("translate")]
        marks = [] if target is None else [mark for mark in target.iter("{*}mrk") if mark.get("mtype") == "seg"]
        reading.concealed.append(_canonical(source))
        reading.concealed += map(_canonical, unit.iterfind("{*}alt-trans"))
        if flags[:1] == ["no"] or (SDL in root.nsmap.values() and not marks):
            reading.concealed.append("" if target is None else _canonical(target))
        elif target is None or not _shown(target).strip():
            reading.shown.append(_shown(source))
        else:
            reading.shown += map(_shown, marks or [target])
            reading.emphasised |= _emphasised(target)
    return reading


def _canonical(element):
    return etree.tostring(element, with_tail=False).decode()


def _shown(element):
    inner = (
        ("" if etree.QName(code).localname in ("bpt", "ept", "ph", "it") else _shown(code)) + (code.tail or "")
        for code in element
    )
    return (element.text or "") + "".join(inner)


def _emphasised(target):
    looks = ((code, code.get("ctype") or code.get("subType")) for code in target.iter("{*}g", "{*}pc", "{*}bpt"))
    return {
        (look.removeprefix("x:"), code.tail if code.tag.endswith("bpt") else code.text) for code, look in looks if look
    }
