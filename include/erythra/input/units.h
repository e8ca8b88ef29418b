#pragma once

#include <string>
#include <vector>

namespace erythra {

/// A physical dimension.
struct Dimension {
  const char* name;
  /// The unit of a bare number.
  const char* unit;
  /// A value as a user might write it.
  const char* example;
  /// A second unit that is accepted at face value: the same quantity for a slice of unit depth.
  const char* unit_per_depth = nullptr;
};

namespace dimensions {
inline constexpr Dimension number{"a pure number", "", "0.5"};
inline constexpr Dimension angle{"an angle", "deg", "45 deg"};
inline constexpr Dimension length{"a length", "m", "2.8 um"};
inline constexpr Dimension time{"a time", "s", "2 ms"};
inline constexpr Dimension rate{"a rate", "1/s", "500 1/s"};
inline constexpr Dimension speed{"a speed", "m/s", "5 cm/s"};
inline constexpr Dimension flow_rate{"a flow rate", "m^3/s", "1 uL/min"};
inline constexpr Dimension viscosity{"a viscosity", "Pa s", "1.2 mPa s"};
inline constexpr Dimension surface_viscosity{"a surface viscosity", "Pa s m", "0.05 uN s/m"};
inline constexpr Dimension friction{"a stress per speed", "Pa s/m", "1 pN s/um^3"};
inline constexpr Dimension density{"a density", "kg/m^3", "1000 kg/m^3"};
inline constexpr Dimension curvature{"a curvature", "1/m", "0.5 1/um"};
inline constexpr Dimension force{"a force", "N", "68 pN"};
inline constexpr Dimension energy{"an energy", "J", "2e-19 J"};
inline constexpr Dimension pressure{"a pressure", "Pa", "20 mbar"};
inline constexpr Dimension acceleration{"an acceleration", "m/s^2", "9.81 m/s^2"};
inline constexpr Dimension force_density{"a force per volume", "N/m^3", "1 N/m^3"};
inline constexpr Dimension tension{"a force per length", "N/m", "5 uN/m"};
inline constexpr Dimension conductivity{"a conductivity", "S/m", "2.27 S/m"};
inline constexpr Dimension voltage{"a voltage", "V", "8 V"};
inline constexpr Dimension current{"a current", "A", "0.3 mA", "A/m"};
}  // namespace dimensions

/// Why a text is not a valid value. The caller knows where it was written.
struct BadValue {
  std::string cause;
  std::string remedy;
};

/// Converts a comma-separated list of numbers, each with or without a unit, to the dimension's own
/// unit. Throws BadValue.
std::vector<double> parse_quantities(const std::string& text, const Dimension& dimension);

/// A value with an SI prefix, such as "2.8 µm", for messages.
std::string with_prefix(double value, const std::string& unit);

}  // namespace erythra
