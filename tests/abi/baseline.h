typedef enum {
  CHS_OK = 0,
  CHS_INVALID_INPUT = 1,
  CHS_UNSUPPORTED = 2,
  CHS_FILE_ERROR = 3,
  CHS_OUT_OF_ORDER = 4,
  CHS_CALLBACK_FAILED = 5,
  CHS_NOT_CONVERGED = 6,
  CHS_LIMIT_EXCEEDED = 7,
  CHS_CANCELLED = 8,
  CHS_BAD_HANDLE = 9,
  CHS_BUSY = 10,
  CHS_INTERNAL_ERROR = 11,
} chs_status;
typedef enum {
  CHS_EVENT_STEP = 0,
  CHS_EVENT_ASSEMBLE = 1,
  CHS_EVENT_SOLVE = 2,
  CHS_EVENT_BOUND = 3,
  CHS_EVENT_BRACKET = 4,
  CHS_EVENT_REFINE = 5,
  CHS_EVENT_SLAB = 6,
} chs_event;
typedef enum {
  CHS_AXES_FIRST = 1,
  CHS_AXES_SECOND = 2,
  CHS_AXES_THIRD = 4,
  CHS_AXES_SPACE = 7,
  CHS_AXES_TIME = 8,
  CHS_AXES_ALL = 15,
} chs_axes;
typedef struct chs_definitions chs_definitions;
typedef struct chs_field chs_field;
typedef struct chs_geometry chs_geometry;
typedef struct chs_problem chs_problem;
typedef struct chs_solver chs_solver;
typedef int32_t (*chs_field_fn)(void *user,
                                size_t count,
                                size_t dimension,
                                const double *x,
                                const double *t,
                                double *values);
typedef void (*chs_destructor_fn)(void *user);
typedef int32_t (*chs_progress_fn)(void *user,
                                   int32_t event,
                                   size_t step,
                                   size_t unknowns,
                                   double upper,
                                   double lower,
                                   double target);
typedef int32_t (*chs_interrupt_fn)(void *user);
typedef int32_t (*chs_linear_solver_fn)(void *user,
                                        size_t rows,
                                        size_t entries,
                                        const int64_t *row_starts,
                                        const int64_t *columns,
                                        const double *values,
                                        const double *right_side,
                                        double *solution);
const char *chs_error_message(void);
chs_status chs_geometry_box(const double *sides, size_t sides_length, chs_geometry **geometry);
chs_status chs_geometry_patch(const int64_t *degrees,
                              size_t degrees_length,
                              const int64_t *knot_counts,
                              size_t knot_counts_length,
                              const double *knots,
                              size_t knots_length,
                              const double *control_points,
                              size_t control_points_length,
                              const double *weights,
                              size_t weights_length,
                              chs_geometry **geometry);
chs_status chs_geometry_join(const chs_geometry *const *parts,
                             size_t parts_length,
                             chs_geometry **geometry);
chs_status chs_geometry_moving(const chs_geometry *const *frames,
                               size_t frames_length,
                               size_t degree,
                               const double *times,
                               size_t times_length,
                               chs_geometry **geometry);
chs_status chs_geometry_space_time(const int64_t *degrees,
                                   size_t degrees_length,
                                   const int64_t *knot_counts,
                                   size_t knot_counts_length,
                                   const double *knots,
                                   size_t knots_length,
                                   const double *control_points,
                                   size_t control_points_length,
                                   const double *weights,
                                   size_t weights_length,
                                   chs_geometry **geometry);
chs_status chs_geometry_read(const char *path, chs_geometry **geometry);
chs_status chs_geometry_dimension(const chs_geometry *geometry, size_t *dimension);
chs_status chs_geometry_patch_count(const chs_geometry *geometry, size_t *count);
chs_status chs_geometry_free(chs_geometry *geometry);
chs_status chs_field_constant(double value, chs_field **field);
chs_status chs_field_formula(const char *formula, chs_field **field);
chs_status chs_field_callback(chs_field_fn callback,
                              void *user,
                              chs_destructor_fn destructor,
                              int32_t thread_safe,
                              double feature_length,
                              double feature_duration,
                              chs_field **field);
chs_status chs_field_free(chs_field *field);
chs_status chs_definitions_new(chs_definitions **definitions);
chs_status chs_definitions_add_constant(chs_definitions *definitions,
                                        const char *name,
                                        double value);
chs_status chs_definitions_add_formula(chs_definitions *definitions,
                                       const char *name,
                                       const char *formula);
chs_status chs_definitions_add_table(chs_definitions *definitions,
                                     const char *name,
                                     const double *arguments,
                                     size_t arguments_length,
                                     const double *values,
                                     size_t values_length,
                                     const char *interpolation);
chs_status chs_definitions_read_tables(chs_definitions *definitions,
                                       const char *name,
                                       const char *path,
                                       const char *column,
                                       const char *interpolation);
chs_status chs_field_formula_with(const char *formula,
                                  const chs_definitions *definitions,
                                  chs_field **field);
chs_status chs_definitions_free(chs_definitions *definitions);
chs_status chs_problem_new(const chs_geometry *geometry,
                           double start,
                           double end,
                           chs_problem **problem);
chs_status chs_problem_set(chs_problem *problem, const char *name, const chs_field *field);
chs_status chs_problem_set_on(chs_problem *problem,
                              const char *on,
                              const char *name,
                              const chs_field *field);
chs_status chs_problem_set_boundary(chs_problem *problem,
                                    const char *on,
                                    const char *name,
                                    const chs_field *field);
chs_status chs_problem_add_point(chs_problem *problem,
                                 const char *name,
                                 const double *x,
                                 size_t x_length);
chs_status chs_problem_add_mean(chs_problem *problem,
                                const char *name,
                                const char *on,
                                const double *corners,
                                size_t corners_length);
chs_status chs_problem_add_heat_flow(chs_problem *problem, const char *name, const char *on);
chs_status chs_problem_free(chs_problem *problem);
chs_status chs_solver_new(const chs_problem *problem, chs_solver **solver);
chs_status chs_solver_read(const char *path, chs_solver **solver);
chs_status chs_solver_parse(const char *content, const char *directory, chs_solver **solver);
chs_status chs_solver_run(chs_solver *solver,
                          chs_progress_fn progress,
                          void *user,
                          int32_t *succeeded);
chs_status chs_solver_set_interrupt(chs_solver *solver,
                                    chs_interrupt_fn interrupt,
                                    void *user,
                                    chs_destructor_fn destructor);
chs_status chs_solver_size(const chs_solver *solver, const char *name, size_t *size);
chs_status chs_solver_free(chs_solver *solver);
chs_status chs_solver_set_option(chs_solver *solver, const char *key, double value);
chs_status chs_solver_set_option_array(chs_solver *solver,
                                       const char *key,
                                       const double *values,
                                       size_t values_length);
chs_status chs_solver_set_option_text(chs_solver *solver, const char *key, const char *value);
size_t chs_option_count(void);
chs_status chs_option_key(size_t index, char *buffer, size_t capacity, size_t *length);
chs_status chs_option_meaning(size_t index, char *buffer, size_t capacity, size_t *length);
chs_status chs_solver_report_value(const chs_solver *solver,
                                   const char *name,
                                   int64_t step,
                                   double *value);
chs_status chs_solver_report_array(const chs_solver *solver,
                                   const char *name,
                                   double *values,
                                   size_t values_length);
chs_status chs_solver_report_text(const chs_solver *solver,
                                  const char *name,
                                  char *buffer,
                                  size_t capacity,
                                  size_t *length);
chs_status chs_solver_guaranteed(const chs_solver *solver, int32_t *guaranteed);
chs_status chs_solver_evaluate(const chs_solver *solver,
                               const char *quantities,
                               const double *x,
                               size_t x_length,
                               const double *t,
                               size_t t_length,
                               double *values,
                               size_t values_length);
chs_status chs_solver_evaluate_parameters(const chs_solver *solver,
                                          const char *quantities,
                                          size_t patch,
                                          const double *xi,
                                          size_t xi_length,
                                          const double *tau,
                                          size_t tau_length,
                                          double *values,
                                          size_t values_length);
chs_status chs_solver_quantity_width(const chs_solver *solver,
                                     const char *quantities,
                                     size_t *width);
chs_status chs_solver_write(const chs_solver *solver,
                            const char *path,
                            const double *times,
                            size_t times_length);
chs_status chs_solver_write_html(const chs_solver *solver,
                                 const char *path,
                                 const char *title,
                                 const char *view);
chs_status chs_solver_draw(const chs_solver *solver,
                           const char *path,
                           const char *subject,
                           const char *view);
chs_status chs_geometry_write(const chs_geometry *geometry,
                              const char *path,
                              const double *times,
                              size_t times_length);
chs_status chs_geometry_draw(const chs_geometry *geometry, const char *path, const char *view);
chs_status chs_solver_save(const chs_solver *solver, const char *path);
chs_status chs_solver_load(const char *path, const chs_problem *problem, chs_solver **solver);
chs_status chs_solver_keep_checkpoint(chs_solver *solver, const char *path, double seconds);
chs_status chs_solver_keep_series(chs_solver *solver,
                                  const char *path,
                                  const double *times,
                                  size_t times_length);
chs_status chs_solver_keep_slabs(chs_solver *solver, int32_t keep);
chs_status chs_solver_distribute(chs_solver *solver,
                                 int64_t communicator);
chs_status chs_solver_assemble(chs_solver *solver);
chs_status chs_solver_solve(chs_solver *solver);
chs_status chs_solver_bound(chs_solver *solver);
chs_status chs_solver_bracket(chs_solver *solver);
chs_status chs_solver_identity(chs_solver *solver);
chs_status chs_solver_record(chs_solver *solver);
chs_status chs_solver_indicators(const chs_solver *solver,
                                 double *in_space,
                                 size_t in_space_length,
                                 double *in_time,
                                 size_t in_time_length);
chs_status chs_solver_mark(chs_solver *solver);
chs_status chs_solver_marks(const chs_solver *solver,
                            int64_t *cells,
                            size_t cells_length,
                            int64_t *axes,
                            size_t axes_length);
chs_status chs_solver_set_marks(chs_solver *solver,
                                const int64_t *cells,
                                size_t cells_length,
                                const int64_t *axes,
                                size_t axes_length);
chs_status chs_solver_refine(chs_solver *solver);
chs_status chs_solver_cells(const chs_solver *solver,
                            int64_t *patches,
                            size_t patches_length,
                            int64_t *levels,
                            size_t levels_length,
                            double *bounds,
                            size_t bounds_length);
chs_status chs_solver_degrees(const chs_solver *solver, int64_t *degrees, size_t degrees_length);
chs_status chs_solver_functions(const chs_solver *solver,
                                int64_t *patches,
                                size_t patches_length,
                                int64_t *levels,
                                size_t levels_length,
                                int64_t *indices,
                                size_t indices_length);
chs_status chs_solver_coefficients(const chs_solver *solver,
                                   double *coefficients,
                                   size_t coefficients_length);
chs_status chs_solver_extraction_shape(const chs_solver *solver,
                                       size_t cell,
                                       size_t *rows,
                                       size_t *columns);
chs_status chs_solver_extraction(const chs_solver *solver,
                                 size_t cell,
                                 int64_t *functions,
                                 size_t functions_length,
                                 double *coefficients,
                                 size_t coefficients_length);
chs_status chs_solver_matrix(const chs_solver *solver,
                             int64_t *row_starts,
                             size_t row_starts_length,
                             int64_t *columns,
                             size_t columns_length,
                             double *values,
                             size_t values_length);
chs_status chs_solver_right_side(const chs_solver *solver, double *values, size_t values_length);
chs_status chs_solver_row_functions(const chs_solver *solver,
                                    int64_t *functions,
                                    size_t functions_length);
chs_status chs_solver_set_linear_solver(chs_solver *solver,
                                        chs_linear_solver_fn solve,
                                        void *user,
                                        chs_destructor_fn destructor);
chs_status chs_solver_set_solution(chs_solver *solver,
                                   const double *coefficients,
                                   size_t coefficients_length);
chs_status chs_solver_set_free_solution(chs_solver *solver,
                                        const double *coefficients,
                                        size_t coefficients_length);
chs_status chs_solver_set_tensor_solution(chs_solver *solver,
                                          const double *coefficients,
                                          size_t coefficients_length);
chs_status chs_solver_set_time_steps(chs_solver *solver,
                                     const double *times,
                                     size_t times_length,
                                     const double *coefficients,
                                     size_t coefficients_length);
int32_t chs_version(void);
chs_status chs_check_version(int32_t version);
size_t chs_live_handles(void);
