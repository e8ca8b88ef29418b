#include "erythra/output/recorder.h"

#include "erythra/output/excerpt.h"
#include "erythra/output/field_measures.h"
#include "erythra/output/flow_measures.h"
#include "erythra/output/suspension.h"

namespace erythra {

namespace {

Json as_json(const Measures& measures) {
  Json values = Json::object();
  for (const auto& [name, value] : measures)
    values[name] = value;
  return values;
}

}  // namespace

template <int dim>
bool Recorder<dim>::Schedule::is_due(double time) {
  const double intervals = interval_ > 0 ? time / interval_ * (1 + 1e-9) : next_;
  if (intervals < next_)
    return false;
  next_ = std::floor(intervals) + 1;
  return true;
}

template <int dim>
Recorder<dim>::Recorder(const OutputSettings& settings, const Domain<dim>& domain,
                        const Communicator& communicator)
    : settings_(settings),
      communicator_(communicator),
      series_(settings.directory),
      picture_(settings.title, domain, settings.statistics.has_value()),
      snapshots_(settings.snapshot_interval.value_or(0)),
      frames_(settings.end_time / (Picture<dim>::frame_count - 1)),
      field_snapshots_(snapshots_),
      shape_records_(settings.shape_interval.value_or(0)) {
  if (settings.statistics)
    statistics_.emplace(*settings.statistics, domain);
}

template <int dim>
Table& Recorder<dim>::table(const std::string& name, const std::string& subject) {
  return tables_.try_emplace(name, table_file(name), subject).first->second;
}

template <int dim>
void Recorder<dim>::add_rows(const std::string& name, const std::string& subject, double time,
                             const NamedMeasures& rows) {
  last_values_[name] = Json::object();
  for (const auto& [owner, measures] : rows) {
    table(name, subject).add_row(time, owner, measures);
    last_values_[name][owner] = as_json(measures);
  }
}

template <int dim>
void Recorder<dim>::record_suspension(const View<dim>& view, const Measures& flow,
                                      const std::vector<Measures>& bodies,
                                      const NamedMeasures& boundaries) {
  const Measures suspension = measure_suspension(view, flow, bodies);
  const NamedMeasures populations = measure_populations(view, bodies);
  if (statistics_)
    statistics_->add(view, suspension, populations, boundaries);
  communicator_.on_root([&] {
    table("suspension", "").add_row(view.time, "", suspension);
    last_values_["suspension"] = as_json(suspension);
    if (!statistics_)
      return;
    add_rows("populations", "population", view.time, populations);
    for (std::size_t index = 0; view.passages != nullptr && index < view.passages->size();
         ++index) {
      const Passage& passage = (*view.passages)[index];
      Measures measures;
      measures.add("volume", passage.volume);
      measures.add("time_inside", view.time - passage.entry_time.value_or(0));
      table("passages", "body,event,boundary")
          .add_row(view.time,
                   std::vector<std::string>{passage.body, passage.is_entry ? "entered" : "left",
                                            passage.boundary},
                   measures);
    }
  });
}

template <int dim>
void Recorder<dim>::write_statistics() const {
  communicator_.on_root([&] {
    if (statistics_ && last_time_)
      statistics_->write(settings_.directory, *last_time_);
  });
}

template <int dim>
void Recorder<dim>::record(const View<dim>& view) {
  last_time_ = view.time;
  const Measures flow = measure_flow(view);
  const NamedMeasures boundaries = measure_boundaries(view);
  const NamedMeasures probes = measure_probes(view);
  const std::vector<Measures> body_rows = measure_bodies(view);
  const auto markers = measure_markers(view);
  communicator_.on_root([&] {
    table("flow", "").add_row(view.time, "", flow);
    table("bodies", "body");
    NamedMeasures bodies;
    for (const Measures& measures : body_rows)
      bodies.emplace_back(view.bodies[bodies.size()]->name(), measures);
    last_values_["time"] = view.time;
    last_values_["flow"] = as_json(flow);
    add_rows("bodies", "body", view.time, bodies);
    add_rows("boundaries", "boundary", view.time, boundaries);
    add_rows("probes", "probe", view.time, probes);
    for (const auto& [names, measures] : markers)
      table("markers", "body,marker").add_row(view.time, names, measures);

    // The paths of a whole population would fill the memory and the checkpoints.
    if (!statistics_ || settings_.finish_line)
      transit_.add(view.time, bodies);
    picture_.trace(view);
  });

  const bool stores_shapes = settings_.shape_interval && !view.bodies.empty() &&
                             (shape_records_.is_due(view.time) || view.is_last);
  const bool is_frame = communicator_.any(communicator_.is_root() && frames_.is_due(view.time));
  if (stores_shapes || is_frame) {
    const auto all = Excerpt<dim>::on_root(view);
    communicator_.on_root([&] {
      if (stores_shapes)
        (shapes_ ? *shapes_ : shapes_.emplace(settings_.directory / "shapes.bin")).add(all.view());
      if (is_frame) {
        picture_.add_frame(all.view());
        last_frame_time_ = view.time;
      }
    });
  }
  if (view.has_flow && view.surroundings() == nullptr &&
      (settings_.statistics || !view.bodies.empty()))
    record_suspension(view, flow, body_rows, boundaries);
  if (settings_.snapshot_interval &&
      (snapshots_.is_due(view.time) || view.is_last || view.time == settings_.end_time))
    series_.add(view);
  if (view.field != nullptr)
    record(*view.field, view.probes, view.is_last);
}

template <int dim>
void Recorder<dim>::record(const FieldState<dim>& field, const std::vector<Probe<dim>>& probes,
                           bool is_last) {
  const NamedMeasures rows = measure_probes(field, probes);
  communicator_.on_root([&] {
    table("electric", "").add_row(field.time, "", measure_field(field));
    last_values_["time"] = field.time;
    last_values_["electric"] = as_json(measure_field(field));
    add_rows("electric_probes", "probe", field.time, rows);
  });
  pulse_.add(field.time, field.resistance_change);
  if (settings_.snapshot_interval && (field_snapshots_.is_due(field.time) || is_last))
    series_.add(field);
}

template <int dim>
void Recorder<dim>::record(const std::vector<OrientationModels::Sample>& estimate) {
  communicator_.on_root([&] {
    for (const OrientationModels::Sample& sample : estimate) {
      const Measures measures = measure_estimate(sample);
      table("orientation", "").add_row(sample.time, "", measures);
      transit_.add_estimate(sample.time, measures);
    }
  });
}

template <int dim>
void Recorder<dim>::summarise(Json summary) const {
  summary["format_version"] = output_format_version;
  summary["final"] = last_values_;
  if (statistics_)
    summary["statistics"] = statistics_->summary();
  if (!pulse_.samples().empty())
    summary["pulse"] = as_json(measure_pulse(pulse_));
  for (const auto& [name, measures] : transit_.summary(settings_.finish_line))
    summary["transit"][name] = as_json(measures);
  communicator_.on_root([&] {
    write_file(settings_.directory / "summary.json", [&](std::ostream& out) {
      out << summary.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
    });
  });
}

template <int dim>
std::filesystem::path Recorder<dim>::draw(const View<dim>& last) {
  if (last.bodies.empty() && !settings_.statistics)
    return {};
  std::filesystem::path file = settings_.directory / "shapes.png";
  const auto all = Excerpt<dim>::on_root(last);
  communicator_.on_root([&] {
    if (last_frame_time_ != last.time)
      picture_.add_frame(all.view());
    picture_.save(file);
  });
  return file;
}

template <int dim>
std::filesystem::path Recorder<dim>::draw_transit() const {
  const std::filesystem::path file = settings_.directory / "transit.png";
  bool has_drawn = false;
  communicator_.on_root([&] { has_drawn = transit_.draw(&pulse_, settings_.title, file); });
  return has_drawn ? file : std::filesystem::path();
}

template <int dim>
Record Recorder<dim>::checkpoint() const {
  Record record;
  communicator_.on_root([&] {
    std::vector<Record> tables;
    for (const auto& [name, table] : tables_) {
      synchronise(table_file(name));
      tables.emplace_back().put("name", name);
      tables.back().put("subject", table.subject());
      tables.back().put("rows", table.row_count());
    }
    record.put("tables", tables);
    if (shapes_) {
      synchronise(shapes_->file());
      record.put("shapes size", std::filesystem::file_size(shapes_->file()));
    }
    if (last_time_)
      record.put("time", *last_time_);
    record.put("series", series_.record());
    record.put("picture", picture_.record());
    record.put("transit", transit_.record());
    if (statistics_)
      record.put("statistics", statistics_->record());
    record.put("pulse", pulse_.samples());
    record.put("last values", last_values_.dump(-1, ' ', false, Json::error_handler_t::replace));
  });
  return record;
}

template <int dim>
void Recorder<dim>::restore(const Record& record) {
  series_.restore(record.record("series"));
  pulse_ = Pulse(record.list<Point<2>>("pulse"));
  // A schedule depends only on the last time that it has seen.
  if (!pulse_.samples().empty())
    field_snapshots_.is_due(pulse_.samples().back()[0]);
  if (record.has("time")) {
    last_time_ = record.number("time");
    snapshots_.is_due(*last_time_);
    shape_records_.is_due(*last_time_);
  }
  if (statistics_)
    statistics_->restore(record.record("statistics"));
  if (!communicator_.is_root())
    return;

  picture_.restore(record.record("picture"), [&](double time) {
    const bool is_due = frames_.is_due(time);
    last_frame_time_ = is_due ? time : last_frame_time_;
    return is_due;
  });
  transit_.restore(record.record("transit"));

  last_values_ = Json::parse(record.text("last values"));
  for (const Record& table : record.records("tables"))
    tables_.try_emplace(table.text("name"), table_file(table.text("name")), table.text("subject"),
                        std::lround(table.number("rows")));
  if (record.has("shapes size"))
    shapes_.emplace(settings_.directory / "shapes.bin", std::llround(record.number("shapes size")));
  std::filesystem::create_directory(settings_.directory / "snapshots");
}

template class Recorder<2>;
template class Recorder<3>;

}  // namespace erythra
