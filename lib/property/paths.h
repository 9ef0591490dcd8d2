#pragma once

namespace rc::property {

/// Up to API 23 this is a file.
constexpr const char* kAreaDirectory = "/dev/__properties__";
constexpr const char* kInfoFile = "property_info";
constexpr const char* kSerialFile = "properties_serial";
constexpr const char* kWorkspaceVariable = "ANDROID_PROPERTY_WORKSPACE";

constexpr const char* kPersistentDirectory = "/data/property";

constexpr const char* kSocketDirectory = "/dev/socket";
constexpr const char* kSocketName = "property_service";
/// Added to the socket's name, gives the one that only root and the system group can reach.
constexpr const char* kSystemSocketSuffix = "_for_system";

}  // namespace rc::property
