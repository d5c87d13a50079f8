"""Yardstick for multilevel solvers: CG with hypre's BoomerAMG on one thread, for a system in raw arrays.

usage: petsc_amg.py FOLDER TOLERANCE default|tuned
Prints the seconds of set-up plus solve, the iterations and the true relative residual, as JSON.
"""
import glob, json, os, sys, time

os.environ.setdefault("PETSC_DIR", glob.glob("/usr/lib/petscdir/petsc3*/*-real")[0])
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path.append(os.environ["PETSC_DIR"] + "/lib/python3/dist-packages")
import numpy as np
from petsc4py import PETSc

folder, tolerance, settings = sys.argv[1], float(sys.argv[2]), sys.argv[3]
read = lambda name, kind: np.fromfile(os.path.join(folder, name), kind)
b = PETSc.Vec().createWithArray(read("load", np.float64))
csr = read("rowStart", np.int32), read("columnIndex", np.int32), read("values", np.float64)
A = PETSc.Mat().createAIJ((b.size, b.size), csr=csr)
x = b.duplicate()
if settings == "tuned":
    for key, value in dict(coarsen_type="HMIS", interp_type="ext+i", P_max=4, no_CF=1,
                           relax_type_down="SOR/Jacobi", relax_type_up="backward-SOR/Jacobi").items():
        PETSc.Options()["pc_hypre_boomeramg_" + key] = value

start, cpu = time.perf_counter(), time.thread_time()
ksp = PETSc.KSP().create()
ksp.setOperators(A)
ksp.setType("cg")
ksp.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
ksp.setTolerances(rtol=tolerance, max_it=500)
ksp.pc.setType("hypre")
ksp.pc.setFromOptions()
ksp.solve(b, x)
seconds, cpu = time.perf_counter() - start, time.thread_time() - cpu
print(json.dumps(dict(seconds=seconds, cpu=cpu, iterations=ksp.its, residual=(b - A * x).norm() / b.norm())))
