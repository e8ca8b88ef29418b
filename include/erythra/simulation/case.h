#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "erythra/body/body.h"
#include "erythra/body/contact.h"
#include "erythra/body/gaps.h"
#include "erythra/coupling/coupled_solver.h"
#include "erythra/fluid/adaptive_fluid.h"
#include "erythra/fluid/thinning.h"
#include "erythra/input/document.h"
#include "erythra/input/section.h"
#include "erythra/output/flow_measures.h"
#include "erythra/output/statistics.h"
#include "erythra/simulation/checkpoint.h"
#include "erythra/simulation/cut_out.h"
#include "erythra/simulation/electric_case.h"
#include "erythra/simulation/openings.h"
#include "erythra/simulation/seeding.h"
#include "erythra/simulation/settling.h"
#include "erythra/simulation/step_control.h"

namespace erythra {

/// How a cycle of a study differs from the case as it is written.
struct Fineness {
  /// So often the cells are halved at the bodies and everywhere, and so often the steps.
  int at_bodies = 0;
  int anywhere = 0;
  int in_time = 0;
  /// Replaces the case's own.
  std::optional<double> error_tolerance = std::nullopt;
};

template <int dim>
struct StudySettings {
  enum class Kind { adaptive, uniform, time };

  Kind kind;
  int cycles;
  ExactSolution<dim> exact;
  /// By position and time. It may be empty.
  std::function<double(const Point<dim>&, double)> exact_potential = {};
};

/// The flow at t = 0, if it has inertia.
enum class Start { undisturbed, rest, steady, developed };

/// A parameter file, checked in full, with every automatic setting decided and the bodies placed.
template <int dim>
class Case {
 public:
  /// Collective. Throws InputError.
  explicit Case(const Document& document, const Fineness& fineness = {});
  Case(const Case&) = delete;
  Case& operator=(const Case&) = delete;

  FluidProblem<dim> fluid_problem() const;
  /// That which the fluid's mesh covers.
  const Domain<dim>& meshed_domain() const { return cut_out ? *cut_out->window().domain : *domain; }
  /// The size of the velocity gradient without bodies.
  double shear_rate() const;
  bool is_past_last_position(const Body<dim>& body, double x) const {
    return last_position && (x - *last_position) * (*last_position - body.start_centre()[0]) >= 0;
  }

  /// Of control points. Smooth surfaces are more accurate than the fluid, and in 3D they cost more.
  /// Linear elements would lock on a surface as fine as they are.
  double surface_spacing() const {
    return (velocity_element == Element::simplex_bubble ? 2
            : dim == 2                                  ? 1
                                                        : 1.25) *
           gap_share_ * cell_size;
  }
  /// Whether bodies leave at the outlets. Otherwise one that reaches an outlet ends the run.
  bool exchanges_bodies() const {
    return !populations.empty() && openings.value().exist() && !electric;
  }
  /// Whether each body is held by one rank. Otherwise all ranks hold all.
  bool spreads_bodies() const {
    return !populations.empty() && has_flow() && !parameters.subsection("Electric").is_given();
  }

  bool has_flow() const { return equations != Equations::none; }
  bool has_inertia() const { return has_flow() && equations != Equations::stokes; }

  const Section parameters;
  CheckpointSettings checkpoints;
  std::unique_ptr<const Domain<dim>> domain;
  std::optional<Thinning> thinning;
  /// Of a thinning fluid, the typical one.
  double viscosity;
  double density;
  Equations equations;
  std::unique_ptr<const Flow<dim>> flow;
  Boundaries<dim> boundaries;
  std::optional<CutOut<dim>> cut_out;
  std::optional<Field<dim>> viscosity_factor;
  Point<dim> gravity = Point<dim>::Zero();
  Start start = Start::steady;
  Element velocity_element = Element::quadratic;
  Element pressure_element = Element::discontinuous_linear;
  std::deque<Population<dim>> populations;
  /// Those at the start. A parasite comes right after its cell.
  Bodies<dim> bodies;
  BodyStates<dim> initial_states;
  long control_count = 0;

  /// The radius of the smallest body, and the speed at which the flow deforms or turns it.
  double length_scale = 0;
  double speed_scale = 0;

  /// At the bodies. Without any, a typical one.
  double cell_size = 0;
  MeshSettings mesh{};
  std::shared_ptr<const Tiling<dim>> tiling;
  bool frame_follows_bodies = true;
  ContactSettings contact{};
  StepSettings steps{};
  /// Empty unless the run may stop early, and unless it starts from steady shapes.
  std::optional<SettlingSettings> settling;
  std::optional<double> steady_shape_tolerance;
  SolverMethod method = SolverMethod::multigrid;
  SolverLimits solver_limits{};
  /// Empty if no snapshots are wanted.
  std::optional<double> snapshot_interval;
  std::optional<double> shape_interval;
  /// The x at which the bodies' times are taken, and the one beyond which the run ends.
  std::optional<double> finish_line;
  std::optional<double> last_position;
  bool stores_flow = false;
  double contour_depth = std::numeric_limits<double>::infinity();
  std::optional<StatisticsSettings> statistics;
  std::optional<Openings<dim>> openings;
  std::vector<Probe<dim>> probes;
  std::optional<StudySettings<dim>> study;
  std::optional<ElectricCase<dim>> electric;
  bool estimates_orientation = false;

 private:
  FlowContext<dim> flow_context() const;
  void read_fluid();
  void refuse_flow_settings() const;
  void read_bodies();
  void frame_cut_out();
  void read_solver();
  void read_settling();
  void read_study();
  void read_output();
  void choose_scales();
  /// Returns the narrowest gap, if it is less than the length scale.
  std::optional<Gap<dim>> choose_resolution(const Fineness& fineness);
  void choose_error_control(const Fineness& fineness);
  BodyStates<dim> initial_states_of(const Bodies<dim>& list) const;
  std::optional<Gap<dim>> place_bodies();
  void choose_contact(const std::optional<Gap<dim>>& narrowest_gap);
  void choose_steps(const std::optional<Gap<dim>>& narrowest_gap, int halvings);
  double relaxation_speed() const;

  /// The cell size in gaps over that at the bodies. A film would slip along a surface that is
  /// coarser than its cells.
  double gap_share_ = 1;
  /// Those that belong to no population.
  Bodies<dim> single_bodies_;
  /// All cycles of a study start from the places of the first.
  std::optional<Seeding> seeding_;
};

}  // namespace erythra
