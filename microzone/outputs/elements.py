"""XML for QGIS and KML, in which a user's text stays text."""

from xml.etree.ElementTree import Element

from microzone.outputs.texts import printable


def node(tag: str, /, *children: Element | str, **attributes: object) -> Element:
    element = Element(tag, {key: printable(value) for key, value in attributes.items()})
    for child in children:
        if isinstance(child, str):
            element.text = printable(child)
        else:
            element.append(child)
    return element
