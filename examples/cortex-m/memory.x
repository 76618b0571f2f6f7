/* Where Arm's MPS2 board with the AN386 image has its memory, cut to the size of a small chip. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 64K
  RAM : ORIGIN = 0x20000000, LENGTH = 16K
}
