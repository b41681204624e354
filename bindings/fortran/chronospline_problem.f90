!> Geometries and problems.
module chronospline_problem
  use, intrinsic :: iso_c_binding
  use chronospline_c
  use chronospline_base
  use chronospline_fields
  implicit none
  private
  public :: chs_geometry, chs_problem

  !> A domain in space, made of NURBS patches, fixed or moving.
  type, extends(chs_handle) :: chs_geometry
  contains
    procedure :: box, patch, join, moving, space_time, patch_count
    procedure :: read => read_geometry
    procedure :: write => write_geometry
    procedure :: draw => draw_geometry
    procedure :: dimension => geometry_dimension
    procedure :: free => free_geometry
  end type

  !> A heat problem: a domain, a time interval, coefficients, data and outputs.
  type, extends(chs_handle) :: chs_problem
  contains
    procedure :: create, set, set_on, set_boundary, add_point, add_mean, add_heat_flow
    procedure :: free => free_problem
  end type

contains

  !> Makes a box with one corner at the origin, from 1, 2 or 3 side lengths.
  subroutine box(self, sides, stat, errmsg)
    class(chs_geometry), intent(inout) :: self
    real(c_double), intent(in) :: sides(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    status = chs_check_version(CHS_HEADER_VERSION)
    if (status == CHS_OK) status = chs_geometry_box(sides, length_of(sides), made)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  !> Makes one NURBS patch. `knots` holds the knot vectors one after another, with the lengths
  !> `knot_counts`. Each column of `control_points` is a point, with the first axis fastest.
  subroutine patch(self, degrees, knot_counts, knots, control_points, weights, stat, errmsg)
    class(chs_geometry), intent(inout) :: self
    integer, intent(in) :: degrees(:), knot_counts(:)
    real(c_double), intent(in) :: knots(:), control_points(:, :)
    real(c_double), intent(in), optional :: weights(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nurbs(self, chs_geometry_patch, degrees, knot_counts, knots, control_points, weights, &
               stat, errmsg)
  end subroutine

  !> Makes the moving domain that a patch sweeps out whose last axis and last coordinate are time.
  subroutine space_time(self, degrees, knot_counts, knots, control_points, weights, stat, errmsg)
    class(chs_geometry), intent(inout) :: self
    integer, intent(in) :: degrees(:), knot_counts(:)
    real(c_double), intent(in) :: knots(:), control_points(:, :)
    real(c_double), intent(in), optional :: weights(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nurbs(self, chs_geometry_space_time, degrees, knot_counts, knots, control_points, &
               weights, stat, errmsg)
  end subroutine

  subroutine nurbs(self, make, degrees, knot_counts, knots, control_points, weights, stat, errmsg)
    class(chs_geometry), intent(inout) :: self
    procedure(chs_geometry_patch) :: make
    integer, intent(in) :: degrees(:), knot_counts(:)
    real(c_double), intent(in) :: knots(:), control_points(:, :)
    real(c_double), intent(in), optional :: weights(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: given(:)
    type(c_ptr) :: made
    integer(c_int) :: status

    if (size(control_points, 1) /= size(degrees)) then
      call refuse(CHS_INVALID_INPUT, "control_points needs one row per axis", stat, errmsg)
      return
    end if
    allocate (given(0))
    if (present(weights)) given = weights
    status = chs_check_version(CHS_HEADER_VERSION)
    if (status == CHS_OK) status = make( &
      int(degrees, c_int64_t), size(degrees, kind=c_size_t), &
      int(knot_counts, c_int64_t), size(knot_counts, kind=c_size_t), knots, length_of(knots), &
      control_points, size(control_points, kind=c_size_t), given, length_of(given), made)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  !> Makes the domain that consists of the patches of all `parts`, numbered in that order.
  subroutine join(self, parts, stat, errmsg)
    class(chs_geometry), intent(inout) :: self
    type(chs_geometry), intent(in) :: parts(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made, pointers(size(parts))
    integer(c_int) :: status

    pointers = parts%pointer
    status = chs_geometry_join(pointers, size(parts, kind=c_size_t), made)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  !> Makes the domain that is each of `frames` at its time. Or `times` are the knots of a spline in
  !> time of `degree`, 1 by default, whose coefficients are the frames.
  subroutine moving(self, frames, times, degree, stat, errmsg)
    class(chs_geometry), intent(inout) :: self
    type(chs_geometry), intent(in) :: frames(:)
    real(c_double), intent(in) :: times(:)
    integer, intent(in), optional :: degree
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made, pointers(size(frames))
    integer(c_size_t) :: p
    integer(c_int) :: status

    p = 1
    if (present(degree)) p = degree
    if (p < 0) then
      call refuse(CHS_INVALID_INPUT, "degree cannot be negative", stat, errmsg)
      return
    end if
    pointers = frames%pointer
    status = chs_geometry_moving(pointers, size(frames, kind=c_size_t), p, times, &
                                 length_of(times), made)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  !> Reads a geometry file.
  subroutine read_geometry(self, path, stat, errmsg)
    class(chs_geometry), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    status = chs_check_version(CHS_HEADER_VERSION)
    if (status == CHS_OK) status = chs_geometry_read(c_text(path), made)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  !> Writes a .xml, .txt or .g2 file. A moving domain needs a `time`.
  subroutine write_geometry(self, path, time, stat, errmsg)
    class(chs_geometry), intent(in) :: self
    character(*), intent(in) :: path
    real(c_double), intent(in), optional :: time
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: times(:)

    allocate (times(0))
    if (present(time)) times = [time]
    call finish(chs_geometry_write(self%pointer, c_text(path), times, length_of(times)), &
                stat, errmsg)
  end subroutine

  !> Draws the domain with its names into a .svg or .png file.
  subroutine draw_geometry(self, path, view, stat, errmsg)
    class(chs_geometry), intent(in) :: self
    character(*), intent(in) :: path
    character(*), intent(in), optional :: view
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: c_view

    call or_none(view, c_view)
    call finish(chs_geometry_draw(self%pointer, c_text(path), c_view), stat, errmsg)
  end subroutine

  !> The number of space dimensions.
  integer function geometry_dimension(self, stat, errmsg)
    class(chs_geometry), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_size_t) :: d

    d = 0
    call finish(chs_geometry_dimension(self%pointer, d), stat, errmsg)
    geometry_dimension = int(d)
  end function

  !> The number of patches.
  integer function patch_count(self, stat, errmsg)
    class(chs_geometry), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_size_t) :: n

    n = 0
    call finish(chs_geometry_patch_count(self%pointer, n), stat, errmsg)
    patch_count = int(n)
  end function

  subroutine free_geometry(self, stat, errmsg)
    class(chs_geometry), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call self%forget(chs_geometry_free(self%pointer), stat, errmsg)
  end subroutine

  !> Makes the problem on `geometry`, from the time `start` to the time `end`.
  subroutine create(self, geometry, start, end, stat, errmsg)
    class(chs_problem), intent(inout) :: self
    type(chs_geometry), intent(in) :: geometry
    real(c_double), intent(in) :: start, end
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    status = chs_problem_new(geometry%pointer, start, end, made)
    call self%adopt(made, status, stat, errmsg)
  end subroutine

  !> Sets the coefficient or datum `name`, such as "source", to a number, a formula or a field.
  subroutine set(self, name, data, stat, errmsg)
    class(chs_problem), intent(inout) :: self
    character(*), intent(in) :: name
    class(*), intent(in) :: data
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(chs_field) :: temporary
    type(c_ptr) :: field

    if (.not. as_field(data, field, temporary, stat, errmsg)) return
    call finish(chs_problem_set(self%pointer, c_text(name), field), stat, errmsg)
    call temporary%free()
  end subroutine

  !> The same `on` some patches, such as "2" or "1, 3".
  subroutine set_on(self, on, name, data, stat, errmsg)
    class(chs_problem), intent(inout) :: self
    character(*), intent(in) :: on, name
    class(*), intent(in) :: data
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(chs_field) :: temporary
    type(c_ptr) :: field

    if (.not. as_field(data, field, temporary, stat, errmsg)) return
    call finish(chs_problem_set_on(self%pointer, c_text(on), c_text(name), field), stat, errmsg)
    call temporary%free()
  end subroutine

  !> Sets "value", "flux", "transfer" or "ambient" `on` some sides, such as "left, 2:top". A side
  !> that gets no condition is insulated.
  subroutine set_boundary(self, on, name, data, stat, errmsg)
    class(chs_problem), intent(inout) :: self
    character(*), intent(in) :: on, name
    class(*), intent(in) :: data
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(chs_field) :: temporary
    type(c_ptr) :: field

    if (.not. as_field(data, field, temporary, stat, errmsg)) return
    call finish(chs_problem_set_boundary(self%pointer, c_text(on), c_text(name), field), &
                stat, errmsg)
    call temporary%free()
  end subroutine

  !> Records the solution at the position `x`, as the output `name`.
  subroutine add_point(self, name, x, stat, errmsg)
    class(chs_problem), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: x(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_problem_add_point(self%pointer, c_text(name), x, length_of(x)), stat, errmsg)
  end subroutine

  !> Records the mean `on` some patches. `corners` narrows it to a box of parameters: the lower
  !> corner, and then the upper one.
  subroutine add_mean(self, name, on, corners, stat, errmsg)
    class(chs_problem), intent(inout) :: self
    character(*), intent(in) :: name, on
    real(c_double), intent(in), optional :: corners(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: given(:)

    allocate (given(0))
    if (present(corners)) given = corners
    call finish(chs_problem_add_mean(self%pointer, c_text(name), c_text(on), given, &
                                     length_of(given)), stat, errmsg)
  end subroutine

  !> Records the heat that enters by conduction `on` some sides, per unit of time.
  subroutine add_heat_flow(self, name, on, stat, errmsg)
    class(chs_problem), intent(inout) :: self
    character(*), intent(in) :: name, on
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call finish(chs_problem_add_heat_flow(self%pointer, c_text(name), c_text(on)), stat, errmsg)
  end subroutine

  !> Whether `data` gave a `field`. If one had to be made, `temporary` holds it.
  logical function as_field(data, field, temporary, stat, errmsg)
    class(*), intent(in) :: data
    type(c_ptr), intent(out) :: field
    type(chs_field), intent(inout) :: temporary
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: number

    select type (data)
    class is (chs_field)
      field = data%pointer
      as_field = .true.
      return
    type is (character(*))
      call temporary%formula(data, stat=stat, errmsg=errmsg)
    class default
      if (as_number(data, number)) then
        call temporary%constant(number, stat, errmsg)
      else
        call refuse(CHS_INVALID_INPUT, "data must be a number, a formula or a field", stat, errmsg)
      end if
    end select
    field = temporary%pointer
    as_field = c_associated(field)
  end function

  subroutine free_problem(self, stat, errmsg)
    class(chs_problem), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call self%forget(chs_problem_free(self%pointer), stat, errmsg)
  end subroutine

end module
