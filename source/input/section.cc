#include "erythra/input/section.h"

#include "erythra/input/text.h"
#include "erythra/input/unknown_names.h"

#include <fmt/format.h>
#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <cmath>

namespace erythra {

namespace {

std::string matching_option(const std::string& word, const Parameter& parameter) {
  for (const std::string& option : parameter.options)
    if (same_ignoring_case(word, option))
      return option;
  const std::string guess = word.size() > 2 ? closest_spelling(word, parameter.options) : "";
  throw BadValue{fmt::format("'{}' is not available.", word),
                 fmt::format("{}Choose from: {}.",
                             guess.empty() ? "" : fmt::format("Did you mean '{}'? ", guess),
                             fmt::join(parameter.options, ", "))};
}

std::string escaped(const std::string& text) {
  return boost::replace_all_copy(text, "#", "\\#");
}

std::vector<double> checked_numbers(const std::string& text, const Parameter& parameter) {
  if (parameter.kind != Parameter::Kind::quantities && text.find(',') != std::string::npos)
    throw BadValue{"one number is expected, and a comma separates two.",
                   "Write decimals with a point, not a comma."};
  std::vector<double> numbers = parse_quantities(text, parameter.dimension);
  if (numbers.empty())
    throw BadValue{"the value is missing.", "Give one, or remove the line."};
  for (const double number : numbers) {
    if (number < parameter.lowest || number > parameter.highest ||
        (parameter.excludes_lowest && number == parameter.lowest))
      throw BadValue{"the value is out of range.",
                     fmt::format("It must be {}.", parameter.range())};
    if (parameter.kind == Parameter::Kind::integer && number != std::round(number))
      throw BadValue{"this is not a whole number.", "Round it."};
  }
  return numbers;
}

}  // namespace

Section::Section(const Document& document, const Schema& schema)
    : Section(document, schema, true) {}

Section::Section(const Document& document, const Schema& schema, bool is_given)
    : keyword_(schema.name), origin_(document.origin), is_given_(is_given) {
  if (schema.is_named) {
    name_ = tidied(document.title.substr(keyword_.size()));
    if (name_.empty())
      origin_.fail(fmt::format("subsection {} has no name.", keyword_),
                   fmt::format("Give it one, as in 'subsection {} cell'.", keyword_));
  }

  add_values(document, schema);
  const Schema* model = nullptr;
  if (!schema.models.empty()) {
    // A misspelt 'Model' should be reported as such, and not as a missing one.
    for (const Entry& entry : document.entries)
      if (!this->is_given("Model") && !closest_spelling(entry.key, {"Model"}).empty())
        refuse_unknown_names({"", origin_, {entry}, {}}, schema, nullptr);
    const std::string& chosen = choice("Model");
    model = &*std::find_if(schema.models.begin(), schema.models.end(),
                           [&](const Schema& candidate) { return candidate.name == chosen; });
    add_values(document, *model);
  }
  refuse_unknown_names(document, schema, model);
  add_subsections(document, schema);
  if (model != nullptr)
    add_subsections(document, *model);
}

void Section::add_values(const Document& document, const Schema& schema) {
  for (const Parameter& parameter : schema.parameters) {
    Value& value = values_.emplace_back();
    value.parameter = parameter;
    value.text = parameter.default_text.value_or("");
    if (const Entry* entry = document.find(parameter.name)) {
      value.origin = entry->origin;
      value.text = parameter.kind == Parameter::Kind::path ? entry->path().string() : entry->value;
      value.is_inherited = entry->is_inherited;
    }
    try {
      if (value.origin || parameter.default_text)
        parse(value);
    } catch (const BadValue& bad) {
      fail(parameter.name, fmt::format("{} = {}: {}", parameter.name, value.text, bad.cause),
           bad.remedy);
    }
  }
}

void Section::add_subsections(const Document& document, const Schema& schema) {
  for (const Schema& declared : schema.subsections) {
    const std::size_t count_before = subsections_.size();
    for (const Document& written : document.subsections)
      if (is_title_of(written.title, declared))
        subsections_.push_back(Section(written, declared, true));
    if (subsections_.size() == count_before && !declared.is_named)
      subsections_.push_back(Section({declared.name, origin_, {}, {}}, declared, false));
  }
}

void Section::parse(Value& value) {
  const Parameter& parameter = value.parameter;
  if (parameter.default_text == "auto" && same_ignoring_case(value.text, "auto"))
    value.text = "auto";
  else if (parameter.kind == Parameter::Kind::choice)
    value.text = matching_option(value.text, parameter);
  else if (parameter.kind == Parameter::Kind::choices)
    for (const std::string& word : split(value.text, ','))
      value.words.push_back(matching_option(word, parameter));
  else if (parameter.kind != Parameter::Kind::text && parameter.kind != Parameter::Kind::path)
    value.numbers = checked_numbers(value.text, parameter);
}

const Section::Value& Section::find(const std::string& key) const {
  for (const Value& value : values_)
    if (value.parameter.name == key)
      return value;
  throw std::logic_error(fmt::format("The key '{}' is not declared in {}.", key, title()));
}

const Section::Value& Section::read(const std::string& key) const {
  const Value& value = find(key);
  const Parameter& parameter = value.parameter;
  if (!value.origin && !parameter.default_text)
    fail(key, fmt::format("subsection {} needs '{}'.", title(), key),
         fmt::format("Add a line 'set {} = ...'. {}{}", key, parameter.meaning,
                     parameter.options.empty()
                         ? ""
                         : fmt::format(" Choose from: {}.", fmt::join(parameter.options, ", "))));
  value.was_read = true;
  return value;
}

bool Section::is_given(const std::string& key) const {
  return find(key).origin.has_value();
}

double Section::number(const std::string& key) const {
  return read(key).numbers.at(0);
}

std::optional<double> Section::number_unless_auto(const std::string& key) const {
  return is_auto(key) ? std::nullopt : std::optional(number(key));
}

const std::string& Section::text(const std::string& key) const {
  return read(key).text;
}

const std::vector<std::string>& Section::choices(const std::string& key) const {
  return read(key).words;
}

bool Section::is_auto(const std::string& key) const {
  return read(key).text == "auto";
}

std::vector<double> Section::numbers(const std::string& key, std::size_t count) const {
  std::vector<double> given = read(key).numbers;
  if (given.size() == 1 && given[0] == 0)
    given.resize(count, 0);
  if (given.size() != count)
    fail(key, fmt::format("{} needs {} values, and has {}.", key, count, given.size()),
         "Give one per axis, separated by commas, and write decimals with a point.");
  return given;
}

const Section& Section::subsection(const std::string& title) const {
  for (const Section& section : subsections_)
    if (section.keyword_ == title)
      return section;
  throw std::logic_error(fmt::format("The subsection {} is not declared.", title));
}

std::vector<const Section*> Section::subsections(const std::string& title) const {
  std::vector<const Section*> sections;
  for (const Section& section : subsections_)
    if (section.keyword_ == title && section.is_given_)
      sections.push_back(&section);
  return sections;
}

void Section::fail(const std::string& key, const std::string& cause,
                   const std::string& remedy) const {
  (key.empty() ? origin_ : find(key).origin.value_or(origin_)).fail(cause, remedy);
}

void Section::exclude(const std::string& key, const std::string& other) const {
  if (is_given(key) && is_given(other))
    fail(other, fmt::format("'{}' and '{}' decide the same thing.", key, other),
         "Remove one of the two.");
}

void Section::note(const std::string& key, const std::string& comment) const {
  if (is_auto(key))
    find(key).comment = comment;
}

void Section::refuse_unread() const {
  // 'auto' is the way to take back a value from an included file.
  for (const Value& value : values_)
    if (value.origin && !value.was_read && !value.is_inherited && value.text != "auto")
      value.origin->fail(
          fmt::format("'{}' has no effect with the other settings.", value.parameter.name),
          fmt::format("Remove it, or see what it applies to: {}", value.parameter.meaning));
  for (const Section& section : subsections_)
    section.refuse_unread();
}

std::string Section::listing(int indent) const {
  const std::string margin(indent, ' ');
  std::string text;
  for (const Value& value : values_)
    if (value.was_read)
      text += fmt::format("{}set {} = {}{}\n", margin, value.parameter.name, escaped(value.text),
                          value.comment.empty() ? "" : "  # " + value.comment);
  for (const Section& section : subsections_)
    if (const std::string inner = section.listing(indent + 2); !inner.empty())
      text += fmt::format("{0}{1}subsection {2}\n{3}{1}end\n", indent == 0 ? "\n" : "", margin,
                          escaped(section.title()), inner);
  return text;
}

Settings Section::settings() const {
  Settings all;
  for (const Value& value : values_)
    if (value.origin || value.parameter.default_text)
      all.push_back({value.parameter.name, value.text, value.numbers, value.origin.has_value(),
                     value.parameter.kind == Parameter::Kind::path,
                     value.origin.value_or(origin_)});
  for (const Section& section : subsections_)
    for (Setting& setting : section.settings()) {
      setting.key.insert(0, section.title() + "/");
      all.push_back(std::move(setting));
    }
  return all;
}

}  // namespace erythra
