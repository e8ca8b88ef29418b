#include "erythra/simulation/run.h"

#include <fmt/format.h>
#include <sys/resource.h>

#include "erythra/base/error.h"
#include "erythra/output/progress.h"
#include "erythra/output/recorder.h"
#include "erythra/simulation/description.h"
#include "erythra/simulation/orientation_estimate.h"
#include "erythra/simulation/schema.h"
#include "erythra/simulation/simulation.h"
#include "erythra/simulation/study.h"

namespace erythra {

namespace {

double peak_megabytes(const Communicator& communicator) {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return communicator.sum(static_cast<double>(usage.ru_maxrss) * 1024 / 1e6);
}

/// The start of summary.json.
Json status_of(const char* status, const std::string& message, const Communicator& communicator,
               const Stopwatch& stopwatch) {
  return {{"status", status},
          {"message", message},
          {"version", ERYTHRA_VERSION},
          {"ranks", communicator.size()},
          {"wall_seconds", stopwatch.seconds()},
          {"peak_megabytes", peak_megabytes(communicator)}};
}

[[noreturn]] void fail_with_results(const RunFailure& failure, const RunOptions& options) {
  throw RunFailure(fmt::format("{}\n  The results so far are in {}.", failure.what(),
                               options.directory.string()));
}

void store_flow(const Record& record, const RunOptions& options, const Communicator& communicator) {
  communicator.on_root([&] {
    write_file(options.directory / "flow.bin", [&](std::ostream& out) {
      write_header(out, base_flow_format);
      write_record(out, record);
    });
  });
}

/// Solves for the electric field on an earlier run's shapes. Returns the picture, if there is one.
template <int dim>
std::filesystem::path record_replay(const Case<dim>& setup, const RunOptions& options,
                                    const Communicator& communicator, const Stopwatch& stopwatch,
                                    std::ostream& log) {
  const ElectricCase<dim>& electric = setup.electric.value();
  const StoredShapes<dim>& shapes = electric.stored_shapes.value();
  const std::vector<double>& times = shapes.times;
  AdaptiveField<dim> solver(electric.circuit, electric.settings, communicator);
  Recorder<dim> recorder({options.directory, options.title, times.back(), setup.snapshot_interval},
                         *setup.domain, communicator);
  const auto summarise = [&](const char* status, const std::string& message) {
    Json summary = status_of(status, message, communicator, stopwatch);
    summary["steps"] = times.size() - 1;
    recorder.summarise(summary);
  };
  summarise("running", "");
  Progress progress(log, options.log_is_terminal, times.back());
  std::optional<FieldState<dim>> field;
  try {
    for (std::size_t index = 0; index < times.size(); ++index)
      if (const bool is_last = index + 1 == times.size(); is_last || solver.is_due(times[index])) {
        const double step = field ? times[index] - field->time : 0;
        recorder.record(field.emplace(solver.solve(times[index], shapes.surfaces[index])),
                        setup.probes, is_last);
        progress.report(times[index], step, static_cast<long>(index), field->unknown_count);
      }
  } catch (const RunFailure& failure) {
    progress.finish();
    summarise("failed", failure.what());
    fail_with_results(failure, options);
  }
  progress.finish();
  summarise("done", "");
  describe_field(field.value(), log);
  return recorder.draw_transit();
}

/// Runs the simulation to its end, and records it. Returns the pictures, which may be empty paths.
template <int dim>
std::vector<std::filesystem::path> record_run(const Case<dim>& setup, Simulation<dim>& simulation,
                                              bool with_snapshots, const RunOptions& options,
                                              const Stopwatch& stopwatch, std::ostream& log) {
  const Communicator communicator = simulation.view().communicator();
  const Json groups = dimensionless_groups(setup);
  Recorder<dim> recorder({options.directory, options.title, setup.steps.end,
                          with_snapshots ? setup.snapshot_interval : std::nullopt,
                          setup.shape_interval, setup.finish_line},
                         *setup.domain, communicator);
  Timings output_timings;
  const auto summarise = [&](const char* status, const std::string& message) {
    Timings timings = simulation.timings();
    timings.insert(output_timings.begin(), output_timings.end());
    Json summary = status_of(status, message, communicator, stopwatch);
    summary.update({{"steps", simulation.step_count()},
                    {"rejected_steps", simulation.rejected_count()},
                    {"iterations", simulation.iteration_count()},
                    {"timings", timings},
                    {"dimensionless_groups", groups}});
    recorder.summarise(summary);
  };
  summarise("running", "");

  Progress progress(log, options.log_is_terminal, setup.steps.end);
  try {
    simulation.start();
    if (setup.cut_out && !setup.cut_out->is_stored())
      store_flow(setup.cut_out->flow().record(), options, communicator);
    if (setup.estimates_orientation)
      recorder.record(estimate_orientation(setup));
    for (;; simulation.advance()) {
      const TimedScope timed(output_timings, "output");
      const View<dim> view = simulation.view();
      recorder.record(view);
      progress.report(view.time, view.step_size, simulation.step_count(),
                      view.has_flow || view.field == nullptr
                          ? view.fluid.discretisation->unknown_count
                          : view.field->unknown_count);
      if (simulation.is_finished())
        break;
    }
    if (setup.stores_flow)
      store_flow(base_flow_record(simulation.view(), setup.parameters, setup.equations), options,
                 communicator);
  } catch (const RunFailure& failure) {
    progress.finish();
    summarise("failed", failure.what());
    recorder.draw(simulation.view());
    recorder.draw_transit();
    fail_with_results(failure, options);
  }
  progress.finish();

  std::vector pictures{recorder.draw(simulation.view()), recorder.draw_transit()};
  summarise("done", "");
  if (const FieldState<dim>* field = simulation.view().field)
    describe_field(*field, log);
  if (setup.mesh.error_tolerance &&
      simulation.view().fluid.discretisation->unknown_count >= setup.mesh.most_unknowns)
    log << fmt::format("The mesh reached Mesh/Most unknowns, with an estimated error of {:.2g}.\n",
                       simulation.estimated_error());
  return pictures;
}

template <int dim>
void run(const Document& document, const RunOptions& options, const Communicator& communicator,
         std::ostream& log) {
  const Stopwatch stopwatch;
  std::optional<Case<dim>> setup;
  std::optional<Simulation<dim>> simulation;
  const auto read = [&](const Fineness& fineness) {
    simulation.reset();
    communicator.all_or_fail([&] { setup.emplace(document, fineness); });
  };
  read({});
  std::optional<Study<dim>> study;
  if (const auto settings = setup.value().study) {
    study.emplace(setup.value());
    try {
      read(study->fineness_of(settings->cycles - 1));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}\n  This is in the study's last cycle: lower Study/Cycles.",
                                   error.what()));
    }
    read({});
  }
  simulation.emplace(setup.value(), communicator);

  log << fmt::format(
      "{}: {}, on {} rank{}\n", options.title,
      setup.value().domain->is_axisymmetric() ? "axisymmetric" : fmt::format("{}D", dim),
      communicator.size(), communicator.size() > 1 ? "s" : "");
  describe_case(setup.value(), simulation->view(), log);
  if (options.only_checks) {
    log << "The case is valid.\n";
    return;
  }

  const auto& electric = setup.value().electric;
  const bool replays = electric && electric->stored_shapes;
  const auto protect = [&](const std::filesystem::path& file, const char* title, const char* key) {
    if (std::error_code ignored;
        std::filesystem::equivalent(file.parent_path(), options.directory, ignored))
      setup.value().parameters.subsection(title).fail(
          key, "the results would replace the run that this reads from.",
          "Choose another directory with --output.");
  };
  if (electric)
    protect(electric->shapes_file, "Electric", "Shapes");
  if (const auto& cut_out = setup.value().cut_out)
    protect(cut_out->stored_file(), "Cut-out", "Base flow");
  communicator.on_root([&] {
    if (const auto archive = prepare_directory(options.directory, options.overwrites);
        !archive.empty())
      log << "Earlier results were moved to " << archive.string() << '\n';
    write_file(options.directory / "parameters.prm", [&](std::ostream& out) {
      out << "# Every value that erythra " ERYTHRA_VERSION
             " used. Running this file repeats the run.\n\n"
          << setup.value().parameters.listing();
    });
  });

  std::vector<std::filesystem::path> pictures;
  if (replays)
    pictures = {record_replay(setup.value(), options, communicator, stopwatch, log)};
  // Each cycle of a study replaces the results of the one before, and adds a row to the table.
  for (int cycle = 1; !replays; ++cycle) {
    const int cycle_count = study ? setup.value().study.value().cycles : 1;
    if (study)
      log << fmt::format("Cycle {} of {}\n", cycle, cycle_count);
    pictures = record_run(setup.value(), simulation.value(), cycle == cycle_count, options,
                          stopwatch, log);
    if (!study)
      break;
    study->add(setup.value(), simulation.value());
    pictures = {options.directory / "convergence.png"};
    communicator.on_root([&] {
      study->convergence().write_table(options.directory / "convergence.csv");
      plot(study->convergence(), options.title, pictures[0]);
    });
    if (study->is_finished()) {
      study->convergence().print(log);
      break;
    }
    read(study->next());
    simulation.emplace(setup.value(), communicator);
  }

  log << fmt::format("Done: {} steps in {:.1f} s. The results are in {}\n",
                     replays ? static_cast<long>(electric->stored_shapes->times.size()) - 1
                             : simulation.value().step_count(),
                     stopwatch.seconds(), options.directory.string());
  for (const std::filesystem::path& picture : pictures)
    if (!picture.empty())
      log << "Picture: " << std::filesystem::absolute(picture).string() << '\n';
}

}  // namespace

void run_case(const Document& document, const RunOptions& options, const Communicator& communicator,
              std::ostream& log) {
  (dimension_of(document) == 3 ? run<3> : run<2>)(document, options, communicator, log);
}

std::string parameter_reference() {
  return parameter_reference(case_schema<3>());
}

}  // namespace erythra
