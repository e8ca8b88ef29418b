#include "erythra/output/files.h"

#include "erythra/base/error.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>
#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <array>
#include <cstring>

namespace erythra {

namespace {

namespace fs = std::filesystem;

/// The checkpoints go first, since they are worth nothing without the tables.
constexpr std::array result_names{"checkpoint.previous.bin",
                                  "checkpoint.bin",
                                  "bodies.csv",
                                  "flow.csv",
                                  "summary.json",
                                  "parameters.prm",
                                  "shapes.png",
                                  "boundaries.csv",
                                  "probes.csv",
                                  "convergence.csv",
                                  "convergence.png",
                                  "fluid.pvd",
                                  "bodies.pvd",
                                  "snapshots",
                                  "electric.csv",
                                  "electric_probes.csv",
                                  "electric.pvd",
                                  "orientation.csv",
                                  "transit.png",
                                  "shapes.bin",
                                  "flow.bin",
                                  "cells.bin",
                                  "suspension.csv",
                                  "populations.csv",
                                  "passages.csv",
                                  "profiles.csv",
                                  "cell_free_layer.csv",
                                  "markers.csv",
                                  "report.html"};
constexpr const char* lock_name = ".lock";

[[noreturn]] void refuse_short(const fs::path& file) {
  throw BadValue{
      fmt::format("{} is missing, or holds less than it did at the checkpoint.", file.string()),
      "Put it back, or start anew without --resume."};
}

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
  if (text.find_first_of(",;\"") == std::string::npos)
    return text;
  return '"' + boost::replace_all_copy(text, "\"", "\"\"") + '"';
}

fs::path prepare_directory(const fs::path& directory, bool overwrites) {
  fs::path archive;
  try {
    fs::create_directories(directory);
    for (int number = 1; archive.empty() || fs::exists(archive); ++number)
      archive = directory / "earlier" / std::to_string(number);
    for (const char* name : result_names) {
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

bool is_result_name(const std::string& name) {
  return std::count(result_names.begin(), result_names.end(), name) > 0;
}

DirectoryLock::DirectoryLock(const fs::path& directory) {
  std::error_code error;
  fs::create_directories(directory, error);
  descriptor_ = open((directory / lock_name).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor_ < 0)
    fail_to_write(directory, error ? error.message() : std::strerror(errno));
  // Some clusters' file systems have no locks, and a run must work there too.
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(descriptor_);
    throw InputError(
        fmt::format("{}: another run is using this directory.\n  Wait for it to end, or choose "
                    "another directory with --output.",
                    directory.string()));
  }
}

DirectoryLock::~DirectoryLock() {
  close(descriptor_);
}

bool DirectoryLock::was_used(const fs::path& directory) {
  std::error_code ignored;
  return fs::exists(directory / lock_name, ignored) ||
         fs::exists(directory / "parameters.prm", ignored) ||
         fs::exists(directory / "checkpoint.bin", ignored);
}

Draft::Draft(const fs::path& file)
    : file_(file), draft_(file.string() + ".part"), stream_(draft_, std::ios::binary) {
  if (!stream_)
    fail_to_write(file_, std::strerror(errno));
}

Draft::~Draft() {
  unlink(draft_.c_str());
}

void Draft::close() {
  if (stream_.is_open())
    stream_.close();
  if (!stream_)
    fail_to_write(file_, std::strerror(errno));
}

void Draft::publish() {
  close();
  if (std::rename(draft_.c_str(), file_.c_str()) != 0)
    fail_to_write(file_, std::strerror(errno));
}

void Draft::publish_durably(const fs::path& previous) {
  close();
  synchronise(draft_);
  if (std::rename(file_.c_str(), previous.c_str()) != 0 && errno != ENOENT)
    fail_to_write(previous, std::strerror(errno));
  publish();
  synchronise(fs::absolute(file_).parent_path());
}

void synchronise(const fs::path& file) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = descriptor < 0 || fsync(descriptor) != 0 ? errno : 0;
  close(descriptor);
  if (error != 0 && error != EINVAL)
    fail_to_write(file, std::strerror(error));
}

void cut_back(const fs::path& file, std::uintmax_t size) {
  std::error_code error;
  if (fs::file_size(file, error) < size || error)
    refuse_short(file);
  fs::resize_file(file, size, error);
  if (error)
    fail_to_write(file, error.message());
}

void write_file(const fs::path& file, const std::function<void(std::ostream&)>& write) {
  Draft draft(file);
  write(draft.stream());
  draft.publish();
}

void flush(std::ostream& stream, const fs::path& file) {
  if (!stream.flush())
    fail_to_write(file, std::strerror(errno));
}

Table::Table(const fs::path& file, std::string subject)
    : file_(file), subject_(std::move(subject)), stream_(file) {}

Table::Table(const fs::path& file, std::string subject, long row_count)
    : file_(file), subject_(std::move(subject)), row_count_(row_count) {
  std::ifstream earlier(file, std::ios::binary);
  std::uintmax_t size = 0;
  std::string line;
  for (long row = 0; row_count > 0 && row <= row_count; ++row) {
    if (!std::getline(earlier, line) || earlier.eof())
      refuse_short(file);
    size += line.size() + 1;
    if (row == 0)
      column_count_ =
          std::count(line.begin(), line.end(), ',') -
          (subject_.empty() ? 0 : 1 + std::count(subject_.begin(), subject_.end(), ','));
  }
  if (row_count > 0)
    cut_back(file, size);
  stream_.open(file, row_count > 0 ? std::ios::app : std::ios::trunc);
}

void Table::add_row(double time, const std::string& name, const Measures& measures) {
  add_row(time, std::vector<std::string>(subject_.empty() ? 0 : 1, name), measures);
}

void Table::add_row(double time, const std::vector<std::string>& names, const Measures& measures) {
  std::string header = subject_.empty() ? "time" : "time," + subject_;
  std::string row = fmt::format("{}", time);
  for (const std::string& name : names)
    row += "," + csv_text(name);
  if (row_count_ == 0)
    column_count_ = measures.end() - measures.begin();
  std::size_t count = 0;
  for (const auto& [column, value] : measures) {
    if (count++ == column_count_)
      break;
    if (!std::isfinite(value))
      throw RunFailure(
          fmt::format("At t = {:.6g} s, {} is not a finite number.\n  Lower Time/Tolerance or "
                      "Mesh/Cell size at bodies.",
                      time, column));
    header += "," + column;
    row += fmt::format(",{}", value == 0 ? 0 : value);
  }
  stream_ << (row_count_ > 0 ? "" : header + '\n') << row << '\n';
  flush(stream_, file_);
  ++row_count_;
}

}  // namespace erythra
