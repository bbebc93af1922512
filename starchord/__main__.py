from starchord.cli import main

main()
