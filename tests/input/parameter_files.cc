#include "erythra/base/error.h"
#include "erythra/simulation/run.h"
#include "support/cases.h"

#include <boost/algorithm/string/replace.hpp>

namespace erythra::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

const std::string valid =
    "subsection Geometry\n"
    "  set Size = 40 um, 10 um\n"
    "end\n"
    "subsection Body cell\n"
    "  set Model = vesicle\n"
    "  set Radius = 2.8 um  # line 6\n"
    "  set Reduced volume = 0.9\n"
    "  set Bending modulus = 2e-19 J\n"
    "end\n";

std::string refusal(const std::string& text) {
  try {
    const Case<2> setup(Document::parse(text, "case.prm"));
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string refusal(const std::string& old_text, const std::string& new_text) {
  return refusal(boost::replace_first_copy(valid, old_text, new_text));
}

/// With more lines in the body, from line 9 on.
std::string refusal_with(const std::string& lines) {
  return refusal("J\n", "J\n" + lines + "\n");
}

TEST(BadInput, NamesAreCheckedWithSuggestions) {
  EXPECT_EQ(refusal(valid), "accepted");
  EXPECT_THAT(refusal("Radius", "Raduis"),
              AllOf(HasSubstr("case.prm:6:"), HasSubstr("mean 'Radius'")));
  EXPECT_THAT(refusal("Model", "Modle"),
              AllOf(HasSubstr("case.prm:5:"), HasSubstr("mean 'Model'")));
  EXPECT_THAT(refusal("vesicle", "vesicel"),
              AllOf(HasSubstr("case.prm:5:"), HasSubstr("mean 'vesicle'")));
  EXPECT_THAT(refusal("Geometry", "Geometri"),
              AllOf(HasSubstr("case.prm:1:"), HasSubstr("mean 'Geometry'")));
  EXPECT_THAT(refusal(valid + "set Viscosity = 1"),
              AllOf(HasSubstr(":10:"), HasSubstr("subsection Fluid")));
  EXPECT_THAT(refusal("Body cell", "Body"), AllOf(HasSubstr(":4:"), HasSubstr("no name")));
}

TEST(BadInput, ValuesAreChecked) {
  EXPECT_THAT(refusal("2.8 um", "2.8 mPa s"),
              AllOf(HasSubstr(":6:"), HasSubstr("wrong unit"), HasSubstr("a length")));
  EXPECT_THAT(refusal("2.8 um", "2,8 um"), AllOf(HasSubstr(":6:"), HasSubstr("not a comma")));
  EXPECT_THAT(refusal("2.8 um", "-2.8 um"), AllOf(HasSubstr(":6:"), HasSubstr("> 0")));
  EXPECT_THAT(refusal("2.8 um", "2.8"), AllOf(HasSubstr(":4:"), HasSubstr("units")));
  EXPECT_THAT(refusal("40 um, 10 um", "40 um"),
              AllOf(HasSubstr(":2:"), HasSubstr("needs 2 values")));
  EXPECT_THAT(refusal("set Radius", "#"), AllOf(HasSubstr(":4:"), HasSubstr("needs 'Radius'")));
}

TEST(BadInput, SyntaxIsChecked) {
  EXPECT_THAT(refusal_with("set radius = 3 um"),
              AllOf(HasSubstr(":9:"), HasSubstr("duplicate"), HasSubstr("line 6")));
  EXPECT_THAT(refusal("J\nend", "J"), AllOf(HasSubstr(":4:"), HasSubstr("never closed")));
  EXPECT_THAT(refusal(valid + "end"), AllOf(HasSubstr(":10:"), HasSubstr("closes no")));
  EXPECT_THAT(refusal("set Radius", "Radius"),
              AllOf(HasSubstr(":6:"), HasSubstr("set Key = value")));
}

TEST(BadInput, ParametersWithoutEffectAreRefused) {
  EXPECT_THAT(refusal_with("set Surface tension = 1"),
              AllOf(HasSubstr(":9:"), HasSubstr("Model = drop")));
  EXPECT_THAT(refusal_with("set Semi-axes = 3 um, 2 um"), HasSubstr("decide the same thing"));
  EXPECT_THAT(
      refusal(valid +
              "subsection Body bead\nset Model = rigid\nset Radius = 1 um\nset Center = 9 um, 0\n"
              "set Velocity = 1, 0\nend"),
      AllOf(HasSubstr(":14:"), HasSubstr("no effect"), HasSubstr("Motion = prescribed")));
}

TEST(BadInput, AutoTakesBackAKeyThatWouldHaveNoEffect) {
  const std::string fixed = valid + "subsection Time\nset End = 1\nset Step = 0.1\n";
  EXPECT_THAT(refusal(fixed + "set Tolerance = 0.01\nend"), HasSubstr("no effect"));
  EXPECT_EQ(refusal(fixed + "set Tolerance = auto\nend"), "accepted");
}

TEST(BadInput, BodiesMustFit) {
  EXPECT_THAT(refusal_with("subsection Parasite\nset Filling fraction = 0.7\nend"),
              AllOf(HasSubstr(":10:"), HasSubstr("cannot fit"), HasSubstr("below 0.57")));
  EXPECT_EQ(refusal_with("subsection Parasite\nset Filling fraction = 0.56\nend"), "accepted");
  EXPECT_THAT(refusal_with("set Center = 0, 4 um"),
              AllOf(HasSubstr(":9:"), HasSubstr("through a wall")));
  EXPECT_THAT(refusal_with("set Center = 0, 40 um"),
              AllOf(HasSubstr(":9:"), HasSubstr("through a wall")));
  const std::string bead =
      "subsection Body bead\nset Model = rigid\nset Radius = 1 um\nset Center = ";
  for (const char* centre : {"3 um, 0", "0, 0"})
    EXPECT_THAT(refusal(valid + bead + centre + "\nend"),
                AllOf(HasSubstr(":13:"), HasSubstr("overlaps body 'cell'")));
  EXPECT_THAT(refusal(valid + bead + "39 um, 0\nend\nsubsection Geometry\nset Periodic = x\nend"),
              HasSubstr("overlaps"));
}

TEST(ParameterFiles, EncodingsAndLineEndsDoNotMatter) {
  const ScratchDirectory scratch;
  const auto radius_in = [&](const std::string& bytes) {
    return Case<2>(Document::read(scratch.write("case.prm", bytes))).bodies.at(0)->shape().radius();
  };
  const std::string latin = boost::replace_all_copy(valid, " um", " \xB5m");
  std::string utf16 = "\xFF\xFE";
  for (const char letter : latin)
    utf16 += {letter, '\0'};
  for (const std::string& bytes :
       {"\xEF\xBB\xBF" + valid, latin, utf16,
        boost::replace_all_copy("# case\n" + valid, "\n", "\r"),
        boost::replace_all_copy(valid, "\n", "\r\n"), boost::replace_all_copy(valid, " ", "\u00A0"),
        boost::replace_all_copy(valid, "set Radius = ", "SET  RADIUS = \\\n ")})
    EXPECT_THAT(radius_in(bytes), is_within(1e-13, 2.8e-6));
}

TEST(ParameterFiles, IncludesAreRelativeAndCanBeOverridden) {
  const ScratchDirectory scratch;
  scratch.write("base.prm", valid);
  const Case<2> setup(Document::read(
      scratch.write("case.prm", "include base.prm\nsubsection Body cell\nset Radius = 2 um\nend")));
  EXPECT_THAT(setup.bodies.at(0)->shape().radius(), is_within(1e-13, 2e-6));
  EXPECT_THROW(Document::read(scratch.write("loop.prm", "include loop.prm")), InputError);
}

TEST(ParameterFiles, LimitsAreRefusedByName) {
  const ScratchDirectory scratch;
  const auto refusal_of = [&](const std::string& bytes) -> std::string {
    try {
      Document::read(scratch.write("case.prm", bytes));
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  };
  EXPECT_THAT(refusal_of(std::string(std::size_t{1} << 24, '#')), HasSubstr("limit of 10 MB"));
  EXPECT_THAT(refusal_of("set a = " + std::string(30000, '1')),
              HasSubstr("case.prm:1: this line is longer"));
  EXPECT_THAT(refusal_of(std::string("set\1\0\0a", 7)), HasSubstr("not a text file"));
  std::string bodies;
  for (int body = 0; body <= 10000; ++body)
    bodies += fmt::format("subsection Body {}\nend\n", body);
  EXPECT_THAT(refusal_of(bodies), HasSubstr("more than 10000 subsections"));

  // Each file includes the next four times.
  for (int level = 0; level < 12; ++level)
    scratch.write(
        fmt::format("{}.inc", level),
        level == 11 ? ""
                    : fmt::format("{0}\n{0}\n{0}\n{0}", fmt::format("include {}.inc", level + 1)));
  EXPECT_THAT(refusal_of("include 0.inc"), HasSubstr("more than 10000 includes"));
}

TEST(ParameterFiles, TheManualListsTodaysParameters) {
  EXPECT_EQ(contents(source_directory / "doc/parameters.md"), parameter_reference())
      << "Run: build/erythra --parameters > doc/parameters.md";
}

}  // namespace
}  // namespace erythra::test
