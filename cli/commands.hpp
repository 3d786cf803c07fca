#pragma once

namespace zturbo::cli {

class Job;

void run_rank(Job& job);
void run_det(Job& job);
void run_profile(Job& job);
void run_mul(Job& job);
void run_factor(Job& job);
void run_rref(Job& job);
void run_nullspace(Job& job);
void run_solve(Job& job);
void run_inverse(Job& job);
void run_convert(Job& job);
void run_generate_random(Job& job);
void run_generate_plane(Job& job);
void run_info(Job& job);

}  // namespace zturbo::cli
