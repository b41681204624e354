!> What all handles share: errors, text, and the change between Fortran's numbering and C's.
module chronospline_base
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  use chronospline_c
  implicit none
  private
  public :: chs_handle, finish, refuse, failed, numbered
  public :: c_text, length_of, offset_of, as_number, not_a_number, or_none

  !> Assignment copies the reference, not the object. After `free`, every copy is a bad handle.
  type, abstract :: chs_handle
    !> The handle of the C API.
    type(c_ptr) :: pointer = c_null_ptr
  contains
    procedure(release), deferred :: free
    procedure :: adopt, forget
  end type

  abstract interface
    !> Frees the object. That does nothing if there is none.
    subroutine release(self, stat, errmsg)
      import :: chs_handle
      class(chs_handle), intent(inout) :: self
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
    end subroutine
  end interface

  !> An optional argument, or what C takes for none: empty text, or an empty array.
  interface or_none
    module procedure text_or_none, reals_or_none
  end interface

  interface
    function strlen(text) bind(c, name="strlen")
      import :: c_ptr, c_size_t
      type(c_ptr), value :: text
      integer(c_size_t) :: strlen
    end function
  end interface

contains

  !> Ends a call that tried to make the handle `made`, which replaces the object that `self` had.
  subroutine adopt(self, made, status, stat, errmsg)
    class(chs_handle), intent(inout) :: self
    type(c_ptr), intent(in) :: made
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: old
    integer :: freeing

    if (status /= CHS_OK) then
      call finish(status, stat, errmsg)
      return
    end if
    old = self%pointer
    call self%free(freeing)
    self%pointer = made
    if (freeing == CHS_BUSY) then
      call self%free()
      self%pointer = old
      call refuse(CHS_BUSY, "the handle is in use, and cannot be replaced", stat, errmsg)
    else
      call finish(CHS_OK, stat, errmsg)
    end if
  end subroutine

  !> Ends a call that tried to free the handle.
  subroutine forget(self, status, stat, errmsg)
    class(chs_handle), intent(inout) :: self
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    if (status == CHS_OK) self%pointer = c_null_ptr
    call finish(status, stat, errmsg)
  end subroutine

  !> Ends a call with the status that the library gave, and with its message.
  subroutine finish(status, stat, errmsg)
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(kind=c_char), pointer :: letters(:)
    character(:), allocatable :: message
    type(c_ptr) :: text

    if (present(stat)) stat = status
    if (status == CHS_OK) return
    text = chs_error_message()
    call c_f_pointer(text, letters, [strlen(text)])
    allocate (character(size(letters)) :: message)
    message(:) = transfer(letters, message)
    call refuse(status, message, stat, errmsg)
  end subroutine

  !> Ends a call that failed. As with ALLOCATE, that stops the program unless `stat` is present.
  subroutine refuse(status, message, stat, errmsg)
    integer(c_int), intent(in) :: status
    character(*), intent(in) :: message
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    if (present(errmsg)) errmsg = message
    if (present(stat)) then
      stat = status
    else
      write (error_unit, "(2a)") "chronospline: ", message
      flush (error_unit)
      error stop 2
    end if
  end subroutine

  !> Whether the call that got `stat` failed. Without `stat`, that would have stopped the program.
  pure logical function failed(stat)
    integer, intent(in), optional :: stat

    failed = .false.
    if (present(stat)) failed = stat /= CHS_OK
  end function

  !> The text without trailing blanks, and with a zero byte. Its length is not deferred, because
  !> gfortran would keep that in a static variable, which threads share.
  pure function c_text(text)
    character(*), intent(in) :: text
    character(len_trim(text) + 1, c_char) :: c_text

    c_text = trim(text)//c_null_char
  end function

  pure subroutine text_or_none(given, text)
    character(*), intent(in), optional :: given
    character(:), allocatable, intent(out) :: text

    text = c_null_char
    if (present(given)) text = c_text(given)
  end subroutine

  pure subroutine reals_or_none(given, values)
    real(c_double), intent(in), optional :: given(:)
    real(c_double), allocatable, intent(out) :: values(:)

    allocate (values(0))
    if (present(given)) values = given
  end subroutine

  pure integer(c_size_t) function length_of(array)
    real(c_double), intent(in) :: array(:)

    length_of = size(array, kind=c_size_t)
  end function

  pure integer(c_size_t) function offset_of(number)
    integer, intent(in) :: number

    offset_of = int(number, c_size_t) - 1
  end function

  !> Whether all `numbers` count from 1. If not, it ends the call.
  logical function numbered(what, numbers, stat, errmsg)
    character(*), intent(in) :: what
    integer, intent(in) :: numbers(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(len(what) + 64) :: message

    numbered = all(numbers >= 1)
    if (numbered) return
    write (message, "(2a, i0)") what, " are numbered from 1, so there is no ", minval(numbers)
    call refuse(CHS_INVALID_INPUT, trim(message), stat, errmsg)
  end function

  !> Whether `value` is an integer or a real, which `number` then gets.
  logical function as_number(value, number)
    class(*), intent(in) :: value
    real(c_double), intent(out) :: number

    as_number = .true.
    select type (value)
    type is (real(c_double))
      number = value
    type is (real(c_float))
      number = real(value, c_double)
    type is (integer(c_int32_t))
      number = real(value, c_double)
    type is (integer(c_int64_t))
      number = real(value, c_double)
    class default
      number = 0
      as_number = .false.
    end select
  end function

  !> From its bits: ieee_arithmetic would make every caller save the floating-point state.
  pure real(c_double) function not_a_number()
    not_a_number = transfer(-1_c_int64_t, not_a_number)
  end function

end module
