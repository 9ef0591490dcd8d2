#pragma once

namespace rc::property {

constexpr const char* kAreaDirectory = "/dev/__properties__";
constexpr const char* kInfoFile = "property_info";
constexpr const char* kSerialFile = "properties_serial";

constexpr const char* kSocketDirectory = "/dev/socket";
constexpr const char* kSocketName = "property_service";
/// Added to the socket's name, gives the one that only root and the system group can reach.
constexpr const char* kSystemSocketSuffix = "_for_system";

}  // namespace rc::property
