#include "erythra/output/files.h"

#include "erythra/base/error.h"

#include <fmt/format.h>
#include <boost/algorithm/string/replace.hpp>

#include <cstring>

namespace erythra {

namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_to_write(const fs::path& path, const std::string& reason) {
  throw RunFailure(
      fmt::format("Cannot write {}: {}.\n  Check the free space and the permissions, or choose "
                  "another directory with --output.",
                  path.string(), reason));
}

}  // namespace
std::string csv_text(std::string text) {
  if (text.find_first_of("=+-@") == 0)
    text.insert(0, "'");
  if (text.find_first_of(",\"") == std::string::npos)
    return text;
  return '"' + boost::replace_all_copy(text, "\"", "\"\"") + '"';
}

fs::path prepare_directory(const fs::path& directory, bool overwrites) {
  fs::path archive;
  try {
    fs::create_directories(directory);
    for (int number = 1; archive.empty() || fs::exists(archive); ++number)
      archive = directory / "earlier" / std::to_string(number);
    for (const char* name :
         {"bodies.csv", "flow.csv", "summary.json", "parameters.prm", "shapes.png",
          "boundaries.csv", "probes.csv", "convergence.csv", "convergence.png", "fluid.pvd",
          "bodies.pvd", "snapshots", "electric.csv", "electric_probes.csv", "electric.pvd",
          "orientation.csv", "transit.png", "shapes.bin", "flow.bin"}) {
      if (overwrites) {
        fs::remove_all(directory / name);
      } else if (fs::exists(directory / name)) {
        fs::create_directories(archive);
        fs::rename(directory / name, archive / name);
      }
    }
    fs::create_directory(directory / "snapshots");
  } catch (const fs::filesystem_error& error) {
    fail_to_write(directory, error.code().message());
  }
  return fs::exists(archive) ? archive : fs::path();
}

fs::path file_in(const fs::path& path, const char* name) {
  std::error_code ignored;
  return fs::is_directory(path, ignored) ? path / name : path;
}

void write_file(const fs::path& file, const std::function<void(std::ostream&)>& write) {
  const fs::path draft = file.string() + ".part";
  std::ofstream stream(draft, std::ios::binary);
  if (stream)
    write(stream);
  stream.close();
  if (!stream || std::rename(draft.c_str(), file.c_str()) != 0)
    fail_to_write(file, std::strerror(errno));
}

void flush(std::ostream& stream, const fs::path& file) {
  if (!stream.flush())
    fail_to_write(file, std::strerror(errno));
}

Table::Table(const fs::path& file, std::string subject)
    : file_(file), subject_(std::move(subject)), stream_(file) {}

void Table::add_row(double time, const std::string& name, const Measures& measures) {
  std::string header = subject_.empty() ? "time" : "time," + subject_;
  std::string row = fmt::format("{}{}", time, subject_.empty() ? "" : "," + csv_text(name));
  for (const auto& [column, value] : measures) {
    if (!std::isfinite(value))
      throw RunFailure(
          fmt::format("At t = {:.6g} s, {} is not a finite number.\n  Lower Time/Tolerance or "
                      "Mesh/Cell size at bodies.",
                      time, column));
    header += "," + column;
    row += fmt::format(",{}", value == 0 ? 0 : value);
  }
  stream_ << (has_header_ ? "" : header + '\n') << row << '\n';
  has_header_ = true;
  flush(stream_, file_);
}

}  // namespace erythra
