#include "support/program.h"

#include "erythra/simulation/schema.h"

namespace erythra::test {
namespace {

class ShippedCases : public ProgramTest {};

bool is_in_atlas(const std::filesystem::path& file) {
  return file.parent_path().parent_path().filename() == "atlas";
}

/// The atlas's runs are so long that even a thousandth of one takes many steps.
double shortened_end(const std::filesystem::path& file, const Section& parameters) {
  return parameters.subsection("Time").number("End") / (is_in_atlas(file) ? 1e6 : 1e3);
}

/// Makes a case last a step or two, and a large one coarse.
Assignments shortening(const std::filesystem::path& file, const Section& parameters) {
  const double end = shortened_end(file, parameters);
  const bool is_3d = parameters.choice("Dimension") == "3";
  const bool has_cut_out = parameters.subsection("Cut-out").is_given();
  Assignments settings{
      fmt::format("Time/End = {}", end), "Output/Snapshot interval = 0", "Time/Tolerance = auto",
      end > 0 ? fmt::format("Time/Step = {}", is_3d ? end : end / 2) : "Time/Step = auto"};
  if (has_cut_out)
    settings.emplace_back("Cut-out/Error tolerance = 0.1");
  if (is_in_atlas(file)) {
    const double cell_size = 1.4 * parameters.subsection("Mesh").number("Cell size at bodies");
    return settings + Assignments{"Time/Shapes = as given",
                                  fmt::format("Mesh/Cell size at bodies = {}", cell_size)};
  }
  if (parameters.subsection("Study").is_given())
    settings.emplace_back("Study/Cycles = 2");
  if (file.parent_path().filename() == "cylinder")
    settings.emplace_back("Mesh/Error tolerance = 0.3");
  if (file.stem() == "empty")
    settings.emplace_back("Mesh/Error tolerance = 0.1");
  if (has_cut_out)
    return settings +
           Assignments{"Mesh/Cell size at bodies = 0.9 um", "Electric/Error tolerance = 0.05"};
  if (file.stem() == "malaria_3d")
    settings.emplace_back("Mesh/Cell size at bodies = 0.6 um");
  if (file.stem().string().rfind("cell_free_layer", 0) != 0)
    return settings;
  if (is_3d)
    settings.emplace_back("Geometry/Depth = 12 um");
  if (parameters.subsection("Statistics").is_given("Start"))
    settings.emplace_back("Statistics/Start = 0");
  return settings +
         Assignments{"Geometry/Length = 40 um",        "Geometry/Width = 20 um",
                     "Geometry/Throat width = 12 um",  "Geometry/Throat length = 8 um",
                     "Geometry/Taper length = 4 um",   "Body cell/Hematocrit = 0.02",
                     "Flow/Centerline speed = 1 mm/s", "Mesh/Cell size at bodies = 1.4 um",
                     "Mesh/Error tolerance = 0"};
}

TEST_F(ShippedCases, EachRunsToAShortenedEnd) {
  int count = 0;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(source_directory / "prm")) {
    if (entry.path().extension() != ".prm")
      continue;
    const Document document = Document::read(entry.path());
    const Section parameters(document,
                             dimension_of(document) == 3 ? case_schema<3>() : case_schema<2>());
    EXPECT_EQ(run(fmt::format("'{}' --output out --overwrite --set '{}'", entry.path().string(),
                              fmt::join(shortening(entry.path(), parameters), "' --set '"))),
              0)
        << entry.path() << log;
    EXPECT_EQ(summary("out")["final"]["time"], shortened_end(entry.path(), parameters));
    fmt::print("{}: {:.1f} s\n", entry.path().stem().string(),
               summary("out")["wall_seconds"].get<double>());
    ++count;
  }
  EXPECT_GT(count, 10);
}

}  // namespace
}  // namespace erythra::test
