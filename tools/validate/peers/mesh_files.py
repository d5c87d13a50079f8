"""Opens and writes mesh files with meshio and VTK.

    mesh_files.py open meshio|vtk FILE    prints the count and the measure of the top-dimensional simplices
    mesh_files.py convert meshio|vtk FILE DIR    saves that mesh in every variant that the program has
"""
import contextlib
import io
import itertools
import json
import sys

import meshio
import numpy as np
import vtk
from vtk.util.numpy_support import vtk_to_numpy


def figures(points, tetrahedra, triangles):
    x = np.asarray(points, dtype=float)[np.array(tetrahedra or triangles)]
    arms = x[:, 1:] - x[:, :1]
    if tetrahedra:
        sizes = np.linalg.det(arms) / 6
    else:
        sizes = np.linalg.norm(np.cross(arms[:, 0], arms[:, 1]), axis=1) / 2
    return {"cells": len(sizes), "measure": float(sizes.sum())}


def open_with_meshio(path):
    mesh = meshio.read(path)
    rows = lambda kind, n: [row[:n] for block in mesh.cells if block.type.startswith(kind) for row in block.data]
    return figures(mesh.points, rows("tetra", 4), rows("triangle", 3))


def read_with_vtk(path):
    readers = {"vtu": vtk.vtkXMLUnstructuredGridReader, "stl": vtk.vtkSTLReader, "vtk": vtk.vtkUnstructuredGridReader}
    reader = readers[path[-3:]]()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


def open_with_vtk(path):
    data = read_with_vtk(path)
    rows = {2: [], 3: []}
    for k in range(data.GetNumberOfCells()):
        cell = data.GetCell(k)
        rows[cell.GetCellDimension()].append([cell.GetPointId(i) for i in range(cell.GetCellDimension() + 1)])
    return figures(vtk_to_numpy(data.GetPoints().GetData()), rows[3], rows[2])


def save(writer, data, path):
    writer.SetInputData(data)
    writer.SetFileName(path)
    writer.Write()


def convert_with_vtk(path, folder):
    data = read_with_vtk(path)
    for version, encoding in itertools.product([42, 51], ["ASCII", "Binary"]):
        writer = vtk.vtkUnstructuredGridWriter()
        writer.SetFileVersion(version)
        getattr(writer, "SetFileTypeTo" + encoding)()
        save(writer, data, f"{folder}/VTK-{version}-{encoding}.vtk")
    modes = ["Ascii", "Binary", "Appended", "Raw"]
    for choice in itertools.product(modes, ["None", "ZLib", "LZ4"], ["BigEndian", "LittleEndian"], ["UInt32", "UInt64"]):
        writer = vtk.vtkXMLUnstructuredGridWriter()
        writer.SetEncodeAppendedData(choice[0] != "Raw")
        writer.SetBlockSize(256)
        for setting, value in zip(["DataMode", "CompressorType", "ByteOrder", "HeaderType"], choice):
            getattr(writer, f"Set{setting}To{value.replace('Raw', 'Appended')}")()
        save(writer, data, f"{folder}/VTK-{'-'.join(choice)}.vtu")


def convert_with_meshio(path, folder):
    given = meshio.read(path)
    mesh = meshio.Mesh(given.points, [block for block in given.cells if block.type not in ("triangle", "quad")])
    for name, options in {
        "text.vtu": {"binary": False},
        "zlib.vtu": {},
        "plain.vtu": {"compression": None},
        "text.vtk": {"binary": False},
        "binary.vtk": {},
        "text.mesh": {},
        "binary.meshb": {},
        "text.bdf": {},
        "22.msh": {"file_format": "gmsh22"},
    }.items():
        meshio.write(f"{folder}/meshio-{name}", mesh, **options)


if __name__ == "__main__":
    action, *arguments = sys.argv[1:]
    if action == "open":
        with contextlib.redirect_stdout(io.StringIO()):
            found = {"meshio": open_with_meshio, "vtk": open_with_vtk}[arguments[0]](arguments[1])
        print(json.dumps(found))
    else:
        {"meshio": convert_with_meshio, "vtk": convert_with_vtk}[arguments[0]](*arguments[1:])
