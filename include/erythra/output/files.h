#pragma once

#include "erythra/output/measures.h"

#include <filesystem>
#include <fstream>
#include <functional>

namespace erythra {

/// The version of the output directory's layout and columns, which summary.json records.
inline constexpr int output_format_version = 1;

/// Creates the directory. Results that it holds are moved to earlier/1, earlier/2 ... inside it, or
/// deleted if `overwrites`. Returns where they went, or an empty path.
std::filesystem::path prepare_directory(const std::filesystem::path& directory, bool overwrites);

/// The path itself or, if that is a run's directory, the file of this name in it.
std::filesystem::path file_in(const std::filesystem::path& path, const char* name);

/// Replaces a file all at once, so that a reader never sees half of it. Throws RunFailure.
void write_file(const std::filesystem::path& file, const std::function<void(std::ostream&)>& write);

/// Throws a RunFailure if the stream, which writes this file, has failed.
void flush(std::ostream& stream, const std::filesystem::path& file);

/// Keeps a name as text, also in a spreadsheet that would take it for a formula.
std::string csv_text(std::string text);

/// A CSV file that is complete on disk after every row.
class Table {
 public:
  /// `subject` heads the column that says what a row is about. It is empty if there is no such
  /// column.
  Table(const std::filesystem::path& file, std::string subject);

  /// The first row decides the header. Refuses numbers that are not finite.
  void add_row(double time, const std::string& name, const Measures& measures);

 private:
  std::filesystem::path file_;
  std::string subject_;
  std::ofstream stream_;
  bool has_header_ = false;
};

}  // namespace erythra
