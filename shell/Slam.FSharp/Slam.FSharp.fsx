module internal SlamPrinters

Slam.FSharp.Show.install ()
