!> Geometry, data, options, runs, the report, evaluation and misuse.
module everyday
  use checking
  implicit none
  private
  public :: test_everyday

contains

  subroutine test_everyday()
    call a_polynomial_on_a_sheared_patch_is_reproduced()
    call a_run_meets_its_tolerance()
    call files_are_read()
    call names_reach_the_solution()
    call options_are_listed()
    call bad_input_changes_nothing()
  end subroutine

  !> The splines hold u = x^2 + 3xy + 4t, which solves 2 du/dt - 3 laplace(u) = 2, exactly.
  subroutine a_polynomial_on_a_sheared_patch_is_reproduced()
    real(dp), parameter :: knots(8) = [0, 0, 1, 1, 5, 5, 7, 7]
    real(dp), parameter :: corners(2, 4) = reshape([0, 0, 2, 0, 1, 1, 3, 1], [2, 4])
    real(dp), parameter :: x(2, 3) = reshape([1d0, 0.5d0, 9d0, 9d0, 2d0, 0.25d0], [2, 3])
    character(40), parameter :: padded = "source"
    type(chs_geometry) :: geometry
    type(chs_field) :: u, three
    type(chs_problem) :: problem
    type(chs_solver) :: solver
    real(dp), allocatable :: values(:, :)

    call geometry%patch([1, 1], [4, 4], knots, transpose(corners), stat=stat, errmsg=errmsg)
    call failed_with(CHS_INVALID_INPUT, "one row per axis")
    call geometry%patch([1, 1], [4, 4], knots, corners, [1d0, 1d0, -1d0, 1d0], stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "weight")
    call geometry%patch([1, 1], [4, 4], knots, corners)
    call expect(geometry%dimension() == 2, "dimension")
    call u%formula("x^2 + 3*x*y + 4*t")
    call three%constant(3d0)
    call problem%create(geometry, 0d0, 1d0)
    call problem%set(padded, 2)
    call problem%set("capacity", 2.0)
    call problem%set("diffusivity", three)
    call problem%set("initial", u)
    call problem%set_boundary("all", "value", u)
    call solver%create(problem)
    call geometry%free()
    call problem%free()
    call three%free()
    call u%free()
    call solver%set_option("splines.cells", [1, 2, 1])
    call solver%set_option("solver.method", "direct")
    call solver%assemble()
    call solver%solve()

    call expect(solver%quantity_width("value, gradient, rate") == 4, "width")
    allocate (values, source=solver%evaluate("value, gradient, rate", x(:, ::2), [0.5d0, 1d0]))
    call expect(all(shape(values) == [4, 2]), "one column per point")
    call near(values(:, 1), [4.5d0, 3.5d0, 3d0, 4d0], 1d-10, "first point")
    call near(values(:, 2), [9.5d0, 4.75d0, 6d0, 4d0], 1d-10, "second point")
    call near(solver%evaluate("value", x(:, 1), 0.5d0), [4.5d0], 1d-10, "one point")
    values = solver%evaluate_parameters("position, value", 1, x(:, 1:1), [0.25d0])
    call near(values(:, 1), [2.5d0, 0.5d0, 11d0], 1d-10, "parameters")

    values = solver%evaluate_parameters("value", 0, x(:, 1:1), [0d0], stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "patches are numbered from 1")
    values = solver%evaluate("value", reshape(x(:, 1), [1, 2]), [0d0], stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "one column per time")
    values = solver%evaluate("valeu", x(:, 1:1), [0d0], stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "valeu")
    values = solver%evaluate("value", x(:, 2:2), [0d0], stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "outside")
    call expect(.not. abs(values(1, 1)) >= 0, "NaN after a failure")
    call solver%free()
  end subroutine

  subroutine a_run_meets_its_tolerance()
    type(chs_solver) :: solver
    real(dp) :: error, upper
    logical :: succeeded
    integer :: steps

    call bar(solver, "exact", "sin(2*x) * exp(-t)")
    call expect(.not. solver%guaranteed(), "no guarantee before a step")
    call solver%set_option("adapt.tolerance", 1d-2)
    call solver%set_option("adapt.by_direction", .false.)
    call solver%set_option("adapt.max_steps", 0)
    call solver%run(succeeded)
    call solver%set_option("adapt.max_steps", 1)
    call solver%set_option("adapt.tolerance", 1d-9)
    call solver%run(succeeded)
    call expect(.not. succeeded, "a limit is no success")
    call expect(solver%report_text("outcome") == "step_limit", "outcome")
    call solver%set_option("adapt.tolerance", 1d-2)
    call solver%set_option("adapt.max_steps", 20)
    errmsg = "untouched"
    call solver%run(succeeded, stat=stat, errmsg=errmsg)
    call expect(succeeded .and. stat == CHS_OK .and. errmsg == "untouched", "success")
    call expect(solver%guaranteed(), "guaranteed")
    call expect(len(solver%report_text("caveats")) == 0, "no caveats")
    call expect(len(solver%report_text("outcome")) == len("converged"), "the exact length")

    error = solver%report_value("error.energy")
    upper = solver%report_value("bound.upper")
    call expect(0 < error .and. error <= upper .and. upper <= 1d-2, "the bound holds")
    steps = solver%size("steps")
    call expect(nint(solver%report_value("unknowns", 1)) == 36, "the first step is number 1")
    call expect(nint(solver%report_value("unknowns", -steps)) == 36, "steps from the end")
    call near([solver%report_value("bound.upper", steps)], [upper], 0d0, "the last step")
    upper = solver%report_value("bound.upper", 0, stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "steps are numbered from 1")
    call expect(len(solver%report_text("outcom", stat, errmsg)) == 0, "no text after a failure")
    call failed_with(CHS_INVALID_INPUT, "outcom")
    call solver%free()
  end subroutine

  subroutine files_are_read()
    character, parameter :: nl = new_line("")
    type(chs_geometry) :: segment, joined
    type(chs_solver) :: solver

    call segment%read("tests/c/none.txt", stat, errmsg)
    call failed_with(CHS_FILE_ERROR, "none.txt")
    call segment%read("tests/c/segment.txt")
    call joined%join([segment])
    call expect(joined%dimension() == 1, "a joined geometry")
    call segment%free()
    call joined%join([joined, segment], stat, errmsg)
    call failed_with(CHS_BAD_HANDLE, "NULL")
    call joined%free()

    call solver%read("examples/moving_source.toml")
    call expect(solver%size("cells") == 4*8*4, "the file's options")
    call solver%parse("geometry.file = 'segment.txt'"//nl//"time.end = 1"//nl// &
                      "equation.exact = 'x'"//nl//"splines.cells = 3", "tests/c")
    call expect(solver%size("cells") == 9, "the text's options")
    call expect(chs_handle_count() == 1, "making a handle frees the one before")
    call solver%free()
  end subroutine

  !> With ramp = 1 + 2t and path_x = 0.015 from t = 1 on, the solution is x (2 - x) (t - 1).
  subroutine names_reach_the_solution()
    type(chs_definitions) :: names
    type(chs_field) :: source
    type(chs_solver) :: solver

    call names%create()
    call names%add_constant("length", 2d0)
    call names%add_formula("shape", "x * (length - x)")
    call names%add_table("ramp", [0d0, 2d0, 4d0], [1d0, 5d0, 9d0], "linear")
    call names%read_tables("path", "docs/laser_path.csv", "", "smooth")
    call source%formula("shape + ramp(t) - 200*path_x(t)", names)
    call names%add_constant("length", 3d0, stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "defined twice")
    call names%free()
    call bar(solver, "source", source)
    call source%free()
    call solve_and_bound(solver)
    call near(solver%evaluate("value", [0.5d0], 2.5d0), [0.5d0*1.5d0*1.5d0], 1d-9, "names")
    call solver%free()
  end subroutine

  subroutine options_are_listed()
    character(:), allocatable :: key, meaning

    call chs_describe_option(1, key, meaning)
    call expect(key == "splines.degree" .and. index(meaning, "degree") > 0, "the first option")
    call chs_describe_option(chs_number_of_options(), key, meaning)
    call expect(index(key, ".") > 1, "the last option")
    call chs_describe_option(chs_number_of_options() + 1, key, meaning, stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "options")
    call expect(chs_library_version() == CHS_HEADER_VERSION, "version")
  end subroutine

  subroutine bad_input_changes_nothing()
    type(chs_geometry) :: geometry, copy
    type(chs_problem) :: problem
    type(chs_solver) :: solver
    character(4) :: short

    call solver%run(stat=stat, errmsg=errmsg)
    call failed_with(CHS_BAD_HANDLE, "NULL")
    call geometry%box([1d0])
    call geometry%box([1d0, -1d0], stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "side")
    call expect(geometry%dimension() == 1, "the old geometry stays")
    call problem%create(geometry, 0d0, 1d0)
    call problem%set("sorce", 1, stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "sorce")
    call problem%set("source", "sinn(x)", stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "sinn")
    call problem%set_boundary("all", "value", .true., stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "a number, a formula or a field")
    call problem%free()

    copy = geometry
    call geometry%free()
    call geometry%free()
    call problem%create(copy, 0d0, 1d0, stat, errmsg)
    call failed_with(CHS_BAD_HANDLE, "freed")
    call problem%create(copy, 0d0, 1d0, stat, short)
    call expect(short == "expe", "a message is cut to fit")
    call copy%box([1d0])
    call copy%free()

    call bar(solver, "exact", "x")
    call solver%set_option("adapt.tolerance", (1, 1), stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "adapt.tolerance needs a number")
    call solver%set_option("adapt.tolerence", 1, stat, errmsg)
    call failed_with(CHS_INVALID_INPUT, "adapt.tolerance")
    call solver%free()
  end subroutine

end module
