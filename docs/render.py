"""Render a built assembly.glb: render.py GLB PNG [X,Y,Z ...], one view from each direction.

It uses the VTK that comes with CadQuery. Without a screen, run it under xvfb-run.
"""

import sys

import vtk

source, target, *views = sys.argv[1:]
views = views or ["-0.35,-0.55,1"]
window = vtk.vtkRenderWindow()
window.SetOffScreenRendering(True)
window.SetSize(*((1300, 640) if len(views) == 1 else (660 * len(views), 440)))
for index, view in enumerate(views):
    renderer = vtk.vtkRenderer()
    renderer.SetViewport(index / len(views), 0, (index + 1) / len(views), 1)
    renderer.SetBackground(1, 1, 1)
    window.AddRenderer(renderer)
    reader = vtk.vtkGLTFImporter()
    reader.SetFileName(source)
    reader.Update()
    for actor in reader.GetRenderer().GetActors():
        actor.GetProperty().SetInterpolationToPhong()
        actor.GetProperty().SetColor([c ** (1 / 2.2) for c in actor.GetProperty().GetColor()])
        renderer.AddActor(actor)
    vtk.vtkLightKit().AddLightsToRenderer(renderer)
    camera = renderer.GetActiveCamera()
    camera.SetPosition(*map(float, view.split(",")))
    camera.SetFocalPoint(0, 0, 0)
    camera.SetViewUp(0, 1, 0.01)
    camera.ParallelProjectionOn()
    renderer.ResetCamera()
    renderer.ResetCameraScreenSpace(0.95)
window.Render()
picture = vtk.vtkWindowToImageFilter()
picture.SetInput(window)
writer = vtk.vtkPNGWriter()
writer.SetFileName(target)
writer.SetInputConnection(picture.GetOutputPort())
writer.Write()
