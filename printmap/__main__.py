from printmap.cli import main

main()
