// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

//! One kernel's output, and how far another machine's may stray, as a share of its
//! root-mean-square size. At 0 they must be equal.
struct record {
    std::string name;
    double tolerance;
    std::vector<float> values;
};

//! Runs every kernel on inputs that are the same on any machine.
std::vector<record> run_kernels();
