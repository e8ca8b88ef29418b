#include "erythra/simulation/schema.h"

#include <fmt/format.h>

#include "erythra/body/body.h"
#include "erythra/body/population.h"
#include "erythra/fluid/boundary_condition.h"
#include "erythra/fluid/flow.h"
#include "erythra/fluid/thinning.h"
#include "erythra/input/text.h"
#include "erythra/output/statistics.h"
#include "erythra/simulation/checkpoint.h"
#include "erythra/simulation/cut_out.h"
#include "erythra/simulation/electric_case.h"
#include "erythra/simulation/orientation_estimate.h"

namespace erythra {

namespace {

void declare_fluid(Schema& schema) {
  schema
      .choice("Equations", {"Stokes", "unsteady Stokes", "Navier-Stokes", "none"},
              "Stokes flow has no inertia, and unsteady Stokes flow no convection. With Time/End = "
              "0 the steady flow is found. none: for the electric field alone, and only prescribed "
              "bodies move.")
      .preset("Stokes");
  schema
      .choice("Element", {"Q2-P1disc", "Taylor-Hood", "P2-P1", "P1-bubble"},
              "The first two are quadratic on quadrilaterals and hexahedra, into which simplices "
              "are split. The discontinuous pressure follows the jump at a membrane better. The "
              "last two work on triangles and tetrahedra, into which other cells are split.")
      .preset("Q2-P1disc");
  schema.quantity("Viscosity", dimensions::viscosity, "Of the fluid outside the bodies.")
      .preset("1.2 mPa s")
      .positive();
  schema
      .quantity(
          "Density", dimensions::density,
          "Of the same. In Stokes flow without gravity, only for the reported Reynolds numbers.")
      .preset("1000 kg/m^3")
      .positive();
  Thinning::declare(schema);
  schema
      .text("Viscosity factor",
            "A formula in x, y and z that multiplies all viscosities. It stays in its place.")
      .preset("1");
  Field<3>::declare_length_unit(schema);
  schema
      .vector("Gravity", dimensions::acceleration,
              "It acts on bodies of another Density. Pressures and forces are reported without "
              "their hydrostatic part.")
      .preset("0");
  schema
      .choice("Start", {"undisturbed", "rest", "steady", "developed"},
              "The flow at t = 0, if it has inertia; the bodies move with it. undisturbed: the "
              "flow without bodies, which in a geometry or with boundaries of your own is the "
              "Stokes flow. developed: the same with convection. steady: the steady flow around "
              "the initial shapes.")
      .preset("undisturbed");
}

void declare_mesh(Schema& schema) {
  schema
      .quantity("Cell size at bodies", dimensions::length,
                "An upper bound on the cells at a surface; in a tube, on their mean; without "
                "bodies, on all cells. Control "
                "points are about as far apart. auto aims at 1 %: R/8 in 2D and R/6 in 3D, and "
                "less with a viscosity contrast, for rigid bodies and in narrow gaps. This and the "
                "next, if given, also bound the electric field's mesh.")
      .preset("auto")
      .positive();
  schema
      .quantity("Largest cell size", dimensions::length,
                "An upper bound on all cells. auto: a quarter of the narrowest width of a box or "
                "tube, and otherwise none.")
      .preset("auto")
      .positive();
  schema
      .quantity("Cell size in gaps", dimensions::length,
                "For gaps narrower than the cells at the bodies: down to half their size. All "
                "control points are then about this far apart. auto: the cell size at bodies.")
      .preset("auto")
      .positive();
  schema
      .quantity(
          "Error tolerance", dimensions::number,
          "The mesh is refined until the estimated error of the velocity gradient is this fraction "
          "of it; forces and flow rates are then good to about its square. With bodies, it makes "
          "no cell finer than those at the bodies. 0 turns it off. auto: 0.05, or 0.1 in 3D and "
          "with P1-bubble; but 0 in a uniform study, in a cut-out, and for Stokes flow of a "
          "uniform fluid in a plain box or tube.")
      .preset("auto")
      .at_least(0)
      .at_most(1);
  schema.integer("Most unknowns", "The error refines no mesh that has more.")
      .preset("2000000")
      .at_least(1)
      .at_most(1e10);
  schema
      .choice("Frame", {"bodies", "laboratory"},
              "bodies: the mesh travels with the bodies' mean position along periodic directions, "
              "and so changes less often; a cut-out travels in every direction. Results are always "
              "in the laboratory frame.")
      .preset("bodies");
}

void declare_time(Schema& schema) {
  schema.quantity("End", dimensions::time, "0 solves once, on the initial shapes.")
      .preset("0")
      .at_least(0);
  schema.quantity("Last position", dimensions::length,
                  "Ends the run sooner, once every body's centroid has passed this x.");
  schema
      .choice("Stop when", {"end", "steady", "periodic"},
              "steady: ends the run sooner, once nothing changes any more. periodic: also once the "
              "motion repeats.")
      .preset("end");
  schema
      .choice("Shapes", {"as given", "steady"},
              "steady: the run starts from the steady shapes of its drops and vesicles, which are "
              "found without time steps.")
      .preset("as given");
  schema
      .quantity("Steady tolerance", dimensions::number,
                "The change that counts as none, in radii or typical speeds. Two periods may "
                "differ by ten times this share of their amplitude. auto: 1e-3 for stopping, and "
                "1e-4 for steady shapes.")
      .preset("auto")
      .positive()
      .at_most(0.02);
  schema
      .quantity("Step", dimensions::time,
                "auto controls the error. A given step is divided only where it would fail.")
      .preset("auto")
      .positive();
  schema
      .quantity("Tolerance", dimensions::number,
                "With Step = auto, the error of a step over the distance that the surfaces move in "
                "it plus up to R/10. auto: 0.004, and down to half of that if a gap is narrower "
                "than R at the start or there are several bodies, but not for a population. It "
                "also bounds the error of a step in a flow with inertia, "
                "and in following a Time course.")
      .preset("auto")
      .positive()
      .at_most(0.1);
  schema
      .quantity(
          "Smallest step", dimensions::time,
          "The run stops if it needs a shorter one. auto: 1e-8 of the fastest body's time scale.")
      .preset("auto")
      .positive();
}

void declare_solver(Schema& schema) {
  schema
      .choice("Method", {"multigrid", "Trilinos"},
              "multigrid is matrix-free and fast. Trilinos assembles the matrices, and is the "
              "reference. auto: multigrid, or Trilinos on triangles and tetrahedra.")
      .preset("auto");
  schema
      .quantity("Tolerance", dimensions::number,
                "The residual of the coupled equations, relative to the flow's typical speed; with "
                "a population, per body. auto: 1e-6, or 1e-3 with a population.")
      .preset("auto")
      .at_least(1e-12)
      .at_most(1e-2);
  schema
      .integer("Most iterations", "Of the Krylov method in one step, before the step is shortened.")
      .preset("2000")
      .at_least(1)
      .at_most(1e6);
}

void declare_output(Schema& schema) {
  schema
      .quantity(
          "Snapshot interval", dimensions::time,
          "Between ParaView files, each written at the end of a step. auto: End/20. 0 writes none.")
      .preset("auto")
      .at_least(0);
  schema
      .quantity("Shape interval", dimensions::time,
                "The same for the shapes in shapes.bin, which Electric/Shapes reads. auto: "
                "End/200, or End/50 with a population.")
      .preset("auto")
      .at_least(0);
  schema
      .quantity("Contour depth", dimensions::length,
                "In 3D, the contour of bodies.csv holds only what lies within a slab this thick "
                "around z = 0, as a microscope's focus does. Left out, it holds the whole body.")
      .at_least(0);
  schema.quantity("Finish line", dimensions::length,
                  "The time at which each body's centroid crosses this x goes to summary.json.");
  schema
      .choice("Store flow", {"yes", "no"},
              "Without bodies: writes the last flow to flow.bin, for Cut-out/Base flow.")
      .preset("no");
}

void declare_study(Schema& schema) {
  schema
      .choice("Refinement", {"adaptive", "uniform", "time"},
              "Each cycle halves: adaptive, the estimated error and the cells at the bodies; "
              "uniform, every cell; time, only the steps. The first two halve the steps and the "
              "spacing on the surfaces too.")
      .preset("adaptive");
  schema.integer("Cycles", "The number of runs. An order needs three.")
      .preset("3")
      .at_least(2)
      .at_most(16);
  schema.text(
      "Exact velocity",
      "A formula in x, y, z and t for each component, or 'flow' for the flow without bodies.");
  schema.text("Exact pressure", "A formula. A constant difference does not count.");
  schema.text("Exact potential", "A formula for the electric potential, in volts.");
  Field<3>::declare_length_unit(schema);
  schema.quantity("Speed unit", dimensions::speed, "Of the exact velocity.").preset("1").positive();
  schema.quantity("Pressure unit", dimensions::pressure, "Of the exact pressure.")
      .preset("1")
      .positive();
}

}  // namespace

template <int dim>
Schema case_schema() {
  Schema root(
      "Parameters",
      "A formula may start with definitions, as in `r = sqrt(x^2 + y^2); -y / r; x / r`. "
      "A quantity may carry a unit, as in `2.8 um` or `1.2 mPa s`. A bare number is in the unit "
      "listed, or in any consistent system. A 2D case is a slice of unit depth. `erythra "
      "--parameters` prints this page.");
  root.choice("Dimension", {"2", "3", "axisymmetric"},
              "axisymmetric: about x, with y as the radius. Vectors then have two values, and "
              "bodies and results are those of 3D.")
      .preset("2");
  DomainModels<dim>::declare(root.subsection("Geometry", "The region that holds the fluid."),
                             "Its kind.")
      .preset("box");
  declare_fluid(root.subsection("Fluid", "The fluid and its equations."));
  FlowModels<dim>::declare(root.subsection("Flow", "What drives the fluid."),
                           "The flow without bodies.")
      .preset("none");

  Schema& boundary = root.subsection(
      "Boundary",
      "A condition on the boundary of this name. Left out, a boundary moves with the Flow, but an "
      "inlet or outlet of a vessel or file is fed by Poiseuille flow or else is open. In a box or "
      "tube, inlet and outlet mean left and right.");
  boundary.is_named = true;
  BoundaryModels<dim>::declare(boundary, "The kind of condition.");

  Schema& body = root.subsection("Body", "Any number of bodies, each under a name of your choice.");
  body.is_named = true;
  BodyModels<dim>::declare(body, "The kind of body.");
  Body<dim>::declare(body);
  Population<dim>::declare(body);

  root.subsection("Contact", "Keeps surfaces off each other and off the walls.")
      .quantity(
          "Least gap", dimensions::length,
          "No gap closes to less than this, and a gap of twice as much feels nothing. auto: half "
          "the cell size at bodies, or half the narrowest gap at the start; a quarter or an eighth "
          "of that cell size if a population needs the room.")
      .preset("auto")
      .positive();
  declare_mesh(root.subsection("Mesh", "The resolution in space."));
  declare_time(root.subsection("Time", "The length of the run, and its steps."));
  declare_solver(root.subsection("Solver", "The solver for each step."));
  declare_output(root.subsection("Output", "The tables get a row for every step."));
  StatisticsSettings::declare(
      root.subsection("Statistics", "The averages of a run with a population."));
  CheckpointSettings::declare(
      root.subsection("Checkpoint",
                      "What --resume goes on from. One is also written at the end, at a signal, "
                      "and before a step that fails."));
  ElectricCase<dim>::declare(
      root.subsection("Electric",
                      "A direct current between two electrodes. Other boundaries insulate, and so "
                      "do bodies without a Conductivity."));
  CutOut<dim>::declare(root.subsection("Cut-out",
                                       "Solves the flow only in a window around the bodies, as a "
                                       "disturbance of the steady flow without them."));
  declare_orientation(
      root.subsection("Orientation",
                      "Estimates how the first body turns, by the equations of Jeffery, of Keller "
                      "and Skalak, and of Abkarian, Faivre and Viallat."));
  Schema& probe =
      root.subsection("Probe",
                      "Any number of named places, whose velocity and pressure go to probes.csv, "
                      "and whose potential and field go to electric_probes.csv.");
  probe.is_named = true;
  probe.vector("Position", dimensions::length, "In the laboratory.");
  declare_study(root.subsection(
      "Study", "Repeats the case, each time finer, and reports how the results converge."));
  return root;
}

int dimension_of(const Document& document) {
  const auto asks_for_three = [](const Entry& entry) {
    return same_ignoring_case(entry.key, "Dimension") && entry.value == "3";
  };
  return std::any_of(document.entries.begin(), document.entries.end(), asks_for_three) ? 3 : 2;
}

template Schema case_schema<2>();
template Schema case_schema<3>();

}  // namespace erythra
