#include "erythra/input/unknown_names.h"

#include "erythra/input/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace erythra {

namespace {

using Names = std::vector<std::string>;

Names keys_of(const Schema& schema) {
  Names names;
  for (const Parameter& parameter : schema.parameters)
    names.push_back(parameter.name);
  return names;
}

Names titles_of(const Schema& schema) {
  Names names;
  for (const Schema& subsection : schema.subsections)
    names.push_back(subsection.name);
  return names;
}

bool contains(const Names& names, const std::string& name) {
  return std::any_of(names.begin(), names.end(),
                     [&](const std::string& other) { return same_ignoring_case(name, other); });
}

/// Keys and subsections are looked up alike; `names_of` tells which of the two `name` is.
void refuse_if_unknown(const std::string& name, const Origin& origin, const char* kind,
                       Names (*names_of)(const Schema&), const Schema& schema,
                       const Schema* model) {
  Names known = names_of(schema);
  if (model != nullptr)
    for (const std::string& other : names_of(*model))
      known.push_back(other);
  if (contains(known, name))
    return;

  Names owners;
  for (const Schema& other : schema.models)
    if (contains(names_of(other), name))
      owners.push_back(other.name);
  if (model != nullptr && !owners.empty())
    origin.fail(fmt::format("the {} '{}' belongs to Model = {}, but the model here is {}.", kind,
                            name, fmt::join(owners, " or "), model->name),
                "Remove it, or change the model.");

  const std::string cause = fmt::format("unknown {} '{}' in {}.", kind, name, schema.name);
  for (const Schema& subsection : schema.subsections)
    if (contains(names_of(subsection), name))
      origin.fail(cause, fmt::format("It belongs in subsection {}.", subsection.name));
  if (const std::string guess = closest_spelling(name, known); !guess.empty())
    origin.fail(cause, fmt::format("Did you mean '{}'?", guess));
  if (known.empty())
    origin.fail(cause, "Check that the subsection before it is closed with 'end'.");
  origin.fail(cause, fmt::format("Use one of: {}.", fmt::join(known, ", ")));
}

}  // namespace

bool is_title_of(const std::string& title, const Schema& schema) {
  return same_ignoring_case(schema.is_named ? title.substr(0, title.find(' ')) : title,
                            schema.name);
}

void refuse_unknown_names(const Document& document, const Schema& schema, const Schema* model) {
  for (const Entry& entry : document.entries)
    refuse_if_unknown(entry.key, entry.origin, "key", keys_of, schema, model);
  for (const Document& subsection : document.subsections) {
    const auto matches = [&](const Schema& other) { return is_title_of(subsection.title, other); };
    const auto declares = [&](const Schema& owner) {
      return std::any_of(owner.subsections.begin(), owner.subsections.end(), matches);
    };
    if (!declares(schema) && (model == nullptr || !declares(*model)))
      refuse_if_unknown(subsection.title, subsection.origin, "subsection", titles_of, schema,
                        model);
  }
}

}  // namespace erythra
