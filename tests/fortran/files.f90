!> Results in files, in the current folder.
program files
  use checking
  implicit none
  type(chs_geometry) :: short, long, growing
  type(chs_problem) :: problem
  type(chs_solver) :: solver, again

  call short%box([1d0])
  call long%box([2d0])
  call growing%moving([short, long], [0d0, 1d0])
  call growing%write("rod.txt", time=0.5d0)
  call growing%draw("rod.svg")
  call growing%write("rod.txt", stat=stat, errmsg=errmsg)
  call failed_with(CHS_UNSUPPORTED, "give a time")
  call holds("rod.txt", "0.0 1.5")
  call holds("rod.svg", ">left<")

  call problem%create(growing, 0d0, 1d0)
  call problem%set("source", "x*t")
  call problem%add_point("sensor", [0.5d0])
  call solver%create(problem)
  call solver%set_option("slabs.count", 2)
  call solver%set_option("adapt.max_steps", 0)

  call solver%keep_series("heat.pvd", times=[0d0, 0.5d0, 1d0])
  call solver%keep_checkpoint("heat.chk", seconds=60d0)
  call solver%keep_slabs(.true.)
  call solver%run()
  call solver%write("outputs.csv")
  call solver%write("end.xml", [1d0])
  call solver%draw("solution.svg", "solution", view="time=0.25")
  call solver%write_html("report.html", title="A growing rod")
  call again%load("heat.chk")

  call holds("heat.pvd", "heat_0000.vtu")
  call holds("heat.pvd", "heat_0002.vtu")
  call holds("outputs.csv", "t,sensor")
  call holds("end.xml", "THBSpline1")
  call holds("solution.svg", "t = 0.25")
  call holds("report.html", "<h1>A growing rod</h1>")
  call again%save("again.chk")
  call again%load("again.chk", problem)
  call near(again%coefficients(), solver%coefficients(), 0d0, "a loaded solution")
  call problem%set("source", 1)
  call again%load("again.chk", problem, stat, errmsg)
  call failed_with(CHS_INVALID_INPUT, "source")
  print "(i0, a)", checks, " checks of files passed"

contains

  subroutine holds(path, words)
    character(*), intent(in) :: path, words
    character(:), allocatable :: text
    integer :: unit, bytes

    open (newunit=unit, file=path, access="stream", action="read")
    inquire (unit, size=bytes)
    allocate (character(bytes) :: text)
    read (unit) text
    close (unit)
    call expect(index(text, words) > 0, path//" holds "//words)
  end subroutine

end program
