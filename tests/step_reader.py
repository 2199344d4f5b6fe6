"""Read names and colours from a STEP file as a CAD program does."""

import cadquery as cq
from OCP.Quantity import Quantity_Color, Quantity_TypeOfColor
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_ColorType, XCAFDoc_DocumentTool


def _read(path):
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    reader = STEPCAFControl_Reader()
    reader.ReadFile(str(path))
    assert reader.Transfer(document)
    roots = TDF_LabelSequence()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    return document, list(roots)


def _name(label):
    attribute = TDataStd_Name()
    label.FindAttribute(TDataStd_Name.GetID_s(), attribute)
    text = attribute.Get()
    return "".join(text.Value(k + 1) for k in range(text.Length()))


def product_names(path):
    _document, roots = _read(path)
    return [_name(root) for root in roots]


def components(path):
    """Each placed part of a flat assembly: its name, its shape, and its colour."""
    document, (root,) = _read(path)
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    colors = XCAFDoc_DocumentTool.ColorTool_s(document.Main())
    labels, found = TDF_LabelSequence(), []
    shapes.GetComponents_s(root, labels)
    for label in labels:
        part = TDF_Label()
        shapes.GetReferredShape_s(label, part)
        color = Quantity_Color()
        styled = colors.GetColor_s(part, XCAFDoc_ColorType.XCAFDoc_ColorSurf, color)
        colored = styled and color.Values(Quantity_TypeOfColor.Quantity_TOC_sRGB)
        found.append((_name(label), cq.Shape.cast(shapes.GetShape_s(label)), colored))
    return found
