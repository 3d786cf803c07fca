#pragma once

#if __cplusplus <= 201703L
#error "zturbo needs C++20: compile with -std=c++20 or later"
#endif

/// Marks what the shared library exports; everything else is hidden.
#define ZTURBO_API __attribute__((visibility("default")))
/// Hides a private member of an exported class.
#define ZTURBO_HIDDEN __attribute__((visibility("hidden")))
