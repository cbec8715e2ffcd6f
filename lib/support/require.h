// SPDX-License-Identifier: GPL-3.0-or-later
// Argument checks. std::invalid_argument reaches Python as ValueError.
#pragma once

#include <sstream>
#include <stdexcept>

namespace gr::noma {

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts)
{
    std::ostringstream text;
    (text << ... << parts);
    throw std::invalid_argument(text.str());
}

template <class... Parts>
void require(bool condition, const Parts&... parts)
{
    if (!condition)
        refuse(parts...);
}

//! Returns `value` if it lies in [low, high], which NaN does not.
template <class T, class Low, class High>
T in_range(const char* name, T value, Low low, High high)
{
    require(value >= static_cast<T>(low) && value <= static_cast<T>(high),
            name,
            " must be from ",
            low,
            " to ",
            high,
            ", not ",
            value);
    return value;
}

//! Returns the pointer unless it is null.
template <class Pointer>
Pointer present(const char* name, Pointer pointer)
{
    require(pointer != nullptr, name, " must be given");
    return pointer;
}

} // namespace gr::noma
