@rem Stands in for the shell's exec in package.json's start script, which cmd.exe lacks.
@%*
