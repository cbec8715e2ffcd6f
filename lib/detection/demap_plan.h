// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "detection/structure.h"

#include <array>
#include <cstdint>
#include <optional>

namespace gr::noma {

//! What becomes of the users whose bits are neither known nor wanted.
enum class weaker_users { marginalised, noise };

//! The work that turns matched_filter's features into one user's LLRs.
struct demap_plan {
    //! Hypotheses in the order [known bits][own bits][bits to marginalise].
    struct table {
        std::vector<int> known; //!< places in the label
        std::vector<int> own;   //!< places among the user's bits
        size_t rest_bits = 0;
        //! A hypothesis's log-likelihood is the sum of `terms` weights times features.
        size_t terms = 0;
        std::vector<float> weights;
        std::vector<uint32_t> features;
        //! With one antenna, the axes in use: the features are then the same throughout.
        unsigned axes = 0;
        //! The power left out of the table, as if it were on both axes. It counts as
        //! noise.
        float gaussian = 0;
    };

    //! One active antenna and separate axes: each antenna costs the levels, not the
    //! points.
    struct spatial {
        std::array<std::vector<float>, 2> levels;
        //! For the bits of each axis, then the antenna's: a place among the user's, or
        //! -1.
        std::array<std::vector<int>, 3> own;
        //! For square QAM, its even_step(), and each axis's labels from the lowest level
        //! up.
        float step = 0;
        std::array<std::vector<size_t>, 2> labels;
    };

    //! \param known_users bit u - 1 is set if user u's bits are known
    demap_plan(const constellation& points,
               const structure& shape,
               int user,
               unsigned known_users,
               weaker_users weaker);

    std::vector<factor> subtracted; //!< factors whose bits are all known
    std::vector<table> tables;
    std::optional<spatial> antennas; //!< in place of the tables
    size_t own_bits;
};

} // namespace gr::noma
