#include "erythra/input/records.h"

#include <cstdint>
#include <optional>
#include <string_view>

#include <fmt/format.h>
#include <boost/crc.hpp>

#include "erythra/input/units.h"

namespace erythra {

namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

constexpr const char* remedy = "Run the case that wrote it again.";

std::string framed(std::string_view bytes) {
  const std::uint64_t size = bytes.size();
  return std::string(reinterpret_cast<const char*>(&size), sizeof size).append(bytes);
}

/// Takes one frame off the front. Empty if it is not whole.
std::optional<std::string_view> unframed(std::string_view& rest) {
  std::uint64_t size = 0;
  if (rest.size() < sizeof size)
    return std::nullopt;
  std::memcpy(&size, rest.data(), sizeof size);
  if (size > rest.size() - sizeof size)
    return std::nullopt;
  const std::string_view bytes = rest.substr(sizeof size, size);
  rest.remove_prefix(sizeof size + size);
  return bytes;
}

std::string checksum(std::string_view bytes) {
  boost::crc_32_type sum;
  sum.process_bytes(bytes.data(), bytes.size());
  const std::uint32_t value = sum.checksum();
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

}  // namespace

const std::string& Record::item(const std::string& name, std::size_t unit) const {
  const auto entry = items_.find(name);
  if (entry == items_.end() ||
      (unit > 0 && (entry->second.empty() || entry->second.size() % unit != 0)))
    throw BadValue{fmt::format("the file has no valid '{}'.", name), remedy};
  return entry->second;
}

std::string Record::bytes() const {
  std::string all;
  for (const auto& [name, value] : items_)
    all += framed(name) + framed(value);
  return all;
}

Record Record::from_bytes(const std::string& bytes) {
  Record record;
  for (std::string_view rest = bytes; !rest.empty();) {
    const auto name = unframed(rest);
    const auto value = unframed(rest);
    if (!name || !value)
      throw BadValue{"the file is damaged.", remedy};
    record.items_.emplace(*name, *value);
  }
  return record;
}

void write_header(std::ostream& out, const RecordFormat& format) {
  out << fmt::format("erythra {} {}\n", format.name, format.version);
}

void write_record(std::ostream& out, const Record& record) {
  const std::string bytes = record.bytes();
  out << framed(checksum(bytes) + bytes);
}

std::vector<Record> read_records(const std::filesystem::path& file, const RecordFormat& format) {
  std::error_code ignored;
  std::ifstream stream(file, std::ios::binary);
  if (!std::filesystem::is_regular_file(file, ignored) || !stream)
    throw BadValue{fmt::format("there is no readable file {}.", file.string()),
                   "Give its path relative to the parameter file."};
  const std::string start = fmt::format("erythra {} ", format.name);
  std::string found(start.size(), ' ');
  int version = 0;
  if (!stream.read(found.data(), static_cast<std::streamsize>(found.size())) || found != start ||
      !(stream >> version) || stream.get() != '\n')
    throw BadValue{fmt::format("{} is not erythra's {}.", file.string(), format.name),
                   "Check the path."};
  if (version > format.version)
    throw BadValue{fmt::format("{} has version {} of its format, and this erythra reads up to {}.",
                               file.string(), version, format.version),
                   "Use a newer erythra."};

  const std::string all{std::istreambuf_iterator<char>(stream), {}};
  std::vector<Record> records;
  std::string_view rest = all;
  while (const auto frame = unframed(rest)) {
    if (frame->size() < 4 || frame->substr(0, 4) != checksum(frame->substr(4)))
      throw BadValue{fmt::format("{} is damaged: a checksum is wrong.", file.string()), remedy};
    records.push_back(Record::from_bytes(std::string(frame->substr(4))));
  }
  if (records.empty())
    throw BadValue{fmt::format("{} is cut short.", file.string()), remedy};
  return records;
}

}  // namespace erythra
